from cod_explorer.cli import main

raise SystemExit(main())
