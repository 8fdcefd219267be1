"""Small simulators of many kinds. Each sends Alamouti's code, and comes with the way to point at it."""

# ruff: noqa: E501 (a text is easier to check in one piece)

MATLAB = {
    "a million symbols, with kron and flipud": ("""N = 10^6;\nlevels = 0:25;\nfor ii = 1:length(levels)
  ip = rand(1,N) > 0.5;\n  s = 2*ip - 1;\n  code = zeros(2,N);
  code(:,1:2:end) = (1/sqrt(2))*reshape(s,2,N/2);
  code(:,2:2:end) = (1/sqrt(2))*(kron(ones(1,N/2),[-1;1]).*flipud(reshape(conj(s),2,N/2)));
  h = 1/sqrt(2)*[randn(1,N) + j*randn(1,N)];\n  hMod = kron(reshape(h,2,N/2),ones(1,2));
  y = sum(hMod.*code,1) + 10^(-levels(ii)/20)*randn(1,N);\n  yMod = kron(reshape(y,2,N/2),ones(1,2));\n  yMod(2,:) = conj(yMod(2,:));
  hEq = zeros(2,N);\n  hEq(:,[1:2:end]) = reshape(h,2,N/2);\n  hEq(:,[2:2:end]) = kron(ones(1,N/2),[1;-1]).*flipud(reshape(h,2,N/2));
  hEq(1,:) = conj(hEq(1,:));\n  wrong(ii) = sum(ip ~= (real(sum(hEq.*yMod,1)) > 0));\nend""", {"result": "code"}),
    "frames as rows": ("""frames = 130; packets = 4000; NT = 2; b = 2;\nfor level = 0:2:20\n  for packet = 1:packets
    msg = randint(frames*b, NT);\n    tmp = modulator(msg.', b);\n    X = reshape(tmp, frames, NT);
    X1 = X;\n    X2 = [-conj(X(:,2)) conj(X(:,1))];\n    H = (randn(frames,NT) + j*randn(frames,NT))/sqrt(2);
    r1 = sum(H.*X1, 2)/sqrt(NT) + sigma*randn(frames,1);\n    r2 = sum(H.*X2, 2)/sqrt(NT) + sigma*randn(frames,1);\n  end\nend""", {"result": "X1,X2"}),
    "mapped by a branch": ("""bits = randi([0 1], 1, 1000);\nfor k = 1:1000\n  if bits(k) == 0\n    s(k) = -1;\n  else\n    s(k) = 1;\n  end\nend
for k = 1:2:1000\n  a1(k) = s(k); a1(k+1) = -conj(s(k+1));\n  a2(k) = s(k+1); a2(k+1) = conj(s(k));\nend""", {"result": "a1,a2"}),
    "looked up in a constellation": ("""points = [1+1i, 1-1i, -1+1i, -1-1i]/sqrt(2);\nerrors = 0;\nwhile errors < 100
  pick = randi(4, 2, 1);\n  s = points(pick);\n  S = [s(1) -s(2)'; s(2) s(1)'];\n  H = randn(2) + 1i*randn(2);\n  Y = H*S + randn(2);
  G = [H(:,1) H(:,2); conj(H(:,2)) -conj(H(:,1))];\n  errors = errors + sum(decide(G'*[Y(:,1); conj(Y(:,2))]) ~= pick);\nend""", {"result": "S"}),
    "guards and padding": ("""function out = enc(in, rate)\nif nargin < 2, rate = 1; end\nif ~isvector(in), error('no vector'); end\nin = in(:);
if mod(length(in), 2) ~= 0\n  in = [in; 0];\nend\nL = length(in);\nout = complex(zeros(L, 2));
out(1:2:L, :) = [in(1:2:L) in(2:2:L)];\nout(2:2:L, :) = [-conj(in(2:2:L)) conj(in(1:2:L))];\nend""", {"result": "enc"}),
    "a method": ("""classdef Coder < handle\nproperties\n  Ports = 2\nend\nmethods\n  function y = step(obj, x)
    y = zeros(size(x, 1), obj.Ports, 'like', x);\n    y(:, 1) = x;\n    y(2:2:end, 1) = -conj(x(2:2:end));
    y(1:2:end, 2) = x(2:2:end);\n    y(2:2:end, 2) = conj(x(1:2:end));\n  end\nend\nend""", {"result": "step"}),
    "fields": ("""cfg.count = 512;\ncfg.order = 16;\ntx.data = qammod(randi([0 cfg.order-1], cfg.count, 1), cfg.order);
tx.air = zeros(cfg.count, 2);\nfor n = 1:2:cfg.count-1\n  tx.air(n, :) = [tx.data(n) tx.data(n+1)];
  tx.air(n+1, :) = [-tx.data(n+1)' tx.data(n)'];\nend""", {"result": "tx.air"}),
    "a helper below": ("""x = pskmod(randi([0 3], 1, 200), 4);\n[left, right] = spread(x);\nplot(abs(fft(left)));
function [p, q] = spread(x)\np = x; q = x;\np(2:2:end) = -conj(x(2:2:end));\nq(1:2:end) = x(2:2:end);\nq(2:2:end) = conj(x(1:2:end));\nend""", {"result": "left,right"}),
    "subcarriers": ("""Nc = 64; Ns = 100;\nd = qammod(randi([0 3], Nc, Ns), 4);\nA = zeros(Nc, Ns); B = A;
A(:, 1:2:end) = d(:, 1:2:end); A(:, 2:2:end) = -conj(d(:, 2:2:end));\nB(:, 1:2:end) = d(:, 2:2:end); B(:, 2:2:end) = conj(d(:, 1:2:end));
a = ifft(A); b = ifft(B);""", {"result": "A,B"}),
    "two receive antennas": ("""for t = 1:1e4\n  s = sign(randn(2,1)) + 1i*sign(randn(2,1));\n  h = (randn(2,2) + 1i*randn(2,2))/sqrt(2);
  r11 = h(1,1)*s(1) + h(1,2)*s(2) + w*randn;\n  r12 = -h(1,1)*conj(s(2)) + h(1,2)*conj(s(1)) + w*randn;
  r21 = h(2,1)*s(1) + h(2,2)*s(2) + w*randn;\n  r22 = -h(2,1)*conj(s(2)) + h(2,2)*conj(s(1)) + w*randn;
  e1 = conj(h(1,1))*r11 + h(1,2)*conj(r12);\nend""", {"result": "r11,r12", "channel": "h"}),
    "signals in a loop": ("""N = 1000;\nx = qammod(randi([0 3], N, 1), 4);\nh1 = randn(N/2, 1); h2 = randn(N/2, 1);\nfor k = 1:N/2
  r(2*k-1) = h1(k)*x(2*k-1) + h2(k)*x(2*k);\n  r(2*k) = -h1(k)*conj(x(2*k)) + h2(k)*conj(x(2*k-1));\nend\nr = awgn(r, 10);""", {"result": "r", "channel": "h1,h2"}),
    "Octave": ("""# a script\n1;\nfunction X = enc(s)\n  X = [];\n  k = 1;\n  while k < numel(s)\n    X = [X; s(k), s(k+1); -s(k+1)', s(k)'];\n    k += 2;\n  endwhile
  if !isempty(X) printf("done\\n"); endif\nendfunction""", {"result": "enc"}),
    "cells": ("""s = qammod(randi([0 3], 2, 500), 4);\nfor n = 1:500\n  words{n} = [s(1,n) s(2,n); -s(2,n)' s(1,n)'];\nend""", {"result": "words"}),
    "pages": ("""S = qammod(randi([0 3], 2, 1, 500), 4);\nX = [S(1,1,:) S(2,1,:); -conj(S(2,1,:)) conj(S(1,1,:))];""", {"result": "X"}),
    "a row whose width must be 2": ("""function X = block(k, data)\nfirst = data(k, :);\nX = [first; -conj(first(2)), conj(first(1))];\nend""", {"result": "X"}),
    "sampled from a constellation": ("""points = qammod(0:3, 4);\na = datasample(points, 1000); b = datasample(points, 1000);\nX = [a b; -conj(b) conj(a)];""", {"result": "X"}),
    "power of the signal": ("""x = qammod(data, 16);\nx = x / sqrt(mean(abs(x).^2));\nx = reshape(x, 2, []);\nfor n = 1:size(x, 2)
  C(:, :, n) = [x(1,n) x(2,n); -x(2,n)' x(1,n)'];\nend""", {"result": "C"}),
    "one of several schemes": ("""function X = enc(s, scheme)\nswitch scheme\n  case 'none'\n    X = s;\n  case 'alamouti'
    X = zeros(2, numel(s));\n    X(1, :) = s;\n    X(2, 1:2:end) = -conj(s(2:2:end));\n    X(2, 2:2:end) = conj(s(1:2:end));\n  otherwise\n    error('unknown');\nend""", {"result": "X"}),
    "interleaved by reshape": ("""s = pskmod(randi([0 1], 1, 1e5), 2);\nodd = s(1:2:end); even = s(2:2:end);
t1 = reshape([odd; -conj(even)], 1, []);\nt2 = reshape([even; conj(odd)], 1, []);""", {"result": "t1,t2"}),
    "gains that are numbers": ("""v = pskmod(randi([0 1], 1000, 1), 2);\nh1 = 1+2j; h2 = 3-1j;\nfor m = 1:2:999\n  e = h1*v(m) + h2*v(m+1);\n  w(m) = awgn(e, 10);
  f = -h1*conj(v(m+1)) + h2*conj(v(m));\n  w(m+1) = awgn(f, 10);\n  u(m) = conj(h1)*w(m) + h2*conj(w(m+1));\n  u(m+1) = conj(h2)*w(m) - h1*conj(w(m+1));\nend""", {"result": "e,f", "channel": "h1,h2"}),
    "correlated gains and a length that grows": ("""n = 20000;\nfor db = 1:2:21\n  a = 2*randi([0 1], 1, n) - 1; b = 2*randi([0 1], 1, n) - 1;\n  h1 = randn(1, n) + j*randn(1, n);
  h2 = 0.5*h1 + 0.8*(randn(1, n) + j*randn(1, n));\n  y1 = h1.*a + h2.*b + randn(1, n);\n  y2 = -h1.*conj(b) + h2.*conj(a) + randn(1, n);\n  n = n + 40000;\nend""", {"result": "y1,y2", "channel": "h1,h2"}),
    "gains of any name": ("""s = qammod(randi([0 3], 1, 2), 4);\nup = (randn + 1i*randn)/sqrt(2); down = (randn + 1i*randn)/sqrt(2);
first = up*s(1) + down*s(2) + 0.1*randn;\nsecond = -up*conj(s(2)) + down*conj(s(1)) + 0.1*randn;\ne = conj(up)*first + down*conj(second);\nf = conj(down)*first - up*conj(second);""", {"result": "first,second", "channel": "up,down"}),
    "gains made from other gains": ("""rayleigh = randn(1, 2) + 1i*randn(1, 2);\nh = loss * rayleigh;\nn = 0; m = 1; V = [];\nwhile m <= 5000\n  n = n + 1; m = m + 100;\n  V = [V mapper(m)];\nend\nm = 1;
while m < n\n  a = V(:, m); b = V(:, m+1);\n  y1 = h(1)*a + h(2)*b + noise;\n  y2 = -h(1)*conj(b) + h(2)*conj(a) + noise;\n  m = m + 2;\nend""", {"result": "y1,y2", "channel": "h"}),
    "a size that can only be 2": ("""function e = f(n, P)\nv = 1 - 2*(randi(2, n, P) - 1);\nx = NaN(n*P, P);\nx(1:P:end-1, :) = v;\nx(2:P:end, :) = [-conj(v(:,2)) conj(v(:,1))];\ne = detect(x);\nend""", {"result": "x"}),
    "bits mapped in the cells": ("""function X = f(bits, user)\nX = zeros(2);\nif user == 1\n  X(1,1) = 1 - 2*bits(1); X(1,2) = 1 - 2*bits(2);\n  X(2,1) = -conj(X(1,2)); X(2,2) = conj(X(1,1));\nend\nend""", {"result": "X"}),
    "a modulator in the cells": ("""d = randi([0 3], 1, 1000);\nfor k = 1:2:1000\n  X(k, :) = [pskmod(d(k), 4), pskmod(d(k+1), 4)];\n  X(k+1, :) = [-conj(pskmod(d(k+1), 4)), conj(pskmod(d(k), 4))];\nend""", {"result": "X"}),
    "a constellation in the cells": ("""points = [1 1i -1 -1i];\nd = randi(4, 2, 1);\nX = [points(d(1)) points(d(2)); -conj(points(d(2))) conj(points(d(1)))];\nY = X*h;""", {"result": "X"}),
    "a grid whose sizes are settings": ("""function Y = f(obj, V)\nY = nan([size(V), obj.ports]);\nY(1:2:end,:,1) = V(1:2:end,:);\nY(2:2:end,:,1) = -conj(V(2:2:end,:));
Y(1:2:end,:,2) = V(2:2:end,:);\nY(2:2:end,:,2) = conj(V(1:2:end,:));\nend""", {"result": "Y"}),
    "a while loop over the stream": ("""s = qammod(randi([0 15], 1, 10000), 16);\nk = 1;\nwhile k <= length(s)\n  t1(k) = s(k); t1(k+1) = -conj(s(k+1));\n  t2(k) = s(k+1); t2(k+1) = conj(s(k));\n  k = k + 2;\nend""", {"result": "t1,t2"}),
    "odd and even slots": ("""N = 1e4; s = pskmod(randi([0 3], N, 1), 4);\nfor k = 1:N\n  if mod(k, 2) == 1\n    t1(k) = s(k); t2(k) = s(k+1);\n  else\n    t1(k) = -conj(s(k)); t2(k) = conj(s(k-1));\n  end\nend""", {"result": "t1,t2"}),
    "a coder ahead of the modulator": ("""function X = f(c)\nraw = randi([0 1], c.blocks*c.info, 1);\nbits = zeros(c.blocks*c.len, 1);\nfor b = 1:c.blocks\n  bits((b-1)*c.len+1:b*c.len) = protect(raw((b-1)*c.info+1:b*c.info));\nend
bits = bits(1:c.used*c.k*c.count);\ns = qammod(bi2de(reshape(bits, c.k, []).'), c.M);\nX = zeros(length(s), 2);\nfor m = 1:2:length(s)\n  X(m, :) = [s(m) s(m+1)];\n  X(m+1, :) = [-s(m+1)' s(m)'];\nend\nend""", {"result": "X"}),
    "data subcarriers": ("""function G = f(V, c)\nG = zeros(c.size, size(V, 2), 2);\nfor m = 1:2:size(V, 2)\n  a = V(:, m); b = V(:, m+1);
  G(c.used, m, 1) = a; G(c.used, m+1, 1) = -conj(b);\n  G(c.used, m, 2) = b; G(c.used, m+1, 2) = conj(a);\nend\nend""", {"result": "G"}),
    "a scalar for each antenna and slot": ("""for t = 1:1000\n  s = qammod(randi([0 3], 1, 2), 4);\n  a1 = s(1); b1 = s(2);\n  a2 = -conj(s(2)); b2 = conj(s(1));\n  h = randn(1, 2) + 1i*randn(1, 2);
  r1 = h(1)*a1 + h(2)*b1 + randn;\n  r2 = h(1)*a2 + h(2)*b2 + randn;\nend""", {"result": "r1,r2", "channel": "h"}),
    "one product for each path": ("""N = 1e5; a = sign(randn(1, N)); b = sign(randn(1, N));\nh1 = randn(1, N) + 1i*randn(1, N); h2 = randn(1, N) + 1i*randn(1, N);
p1 = h1.*a; p2 = h2.*b;\nq1 = -h1.*conj(b); q2 = h2.*conj(a);\nr1 = p1 + p2 + randn(1, N);\nr2 = q1 + q2 + randn(1, N);\ne = conj(h1).*r1 + h2.*conj(r2);""", {"result": "r1,r2", "channel": "h1,h2"}),
    "a power that depends on the level": ("""for db = 0:2:20\n  P = 10^(db/10);\n  for t = 1:1000\n    s = pskmod(randi([0 3], 2, 1), 4);\n    h = randn(2, 1) + 1i*randn(2, 1);
    y1 = sqrt(P/2)*(h(1)*s(1) + h(2)*s(2)) + randn;\n    y2 = sqrt(P/2)*(-h(1)*conj(s(2)) + h(2)*conj(s(1))) + randn;\n  end\nend""", {"result": "y1,y2", "channel": "h"}),
    "mapped by a switch on two bits": ("""N = 2000; b = round(rand(1, 2*N));\nfor k = 1:N\n  if b(2*k-1) == 0 && b(2*k) == 0\n    s(k) = 1+1i;\n  elseif b(2*k-1) == 0\n    s(k) = 1-1i;\n  else\n    s(k) = -1-1i;\n  end\nend
X = [];\nfor k = 1:2:N\n  X = [X [s(k) -conj(s(k+1)); s(k+1) conj(s(k))]];\nend""", {"result": "X"}),
    "bits to parts": ("""N = 4000; b = randi([0 1], 1, N);\nI = 2*b(1:2:end) - 1; Q = 2*b(2:2:end) - 1;\ns = (I + 1i*Q)/sqrt(2);\nx1 = s(1:2:end); x2 = s(2:2:end);\nt1 = [x1; x2]; t2 = [-conj(x2); conj(x1)];""", {"result": "t1,t2"}),
    "sizes that the user types": ("""N = input('symbols? '); M = input('order? ');\nd = randi([0 M-1], N, 1);\ns = qammod(d, M);\nX = zeros(N, 2);
X(1:2:N, 1) = s(1:2:N); X(1:2:N, 2) = s(2:2:N);\nX(2:2:N, 1) = -conj(s(2:2:N)); X(2:2:N, 2) = conj(s(1:2:N));""", {"result": "X"}),
    "two halves of the stream": ("""N = 1e4; s = pskmod(randi([0 3], 1, N), 4);\na = s(1:N/2); b = s(N/2+1:N);\nt1 = [a -conj(b)];\nt2 = [b conj(a)];""", {"result": "t1,t2"}),
    "a picture as the source": ("""P = imread('x.png');\nb = reshape(de2bi(P(:), 8).', [], 1);\ns = qammod(double(b), 16, 'InputType', 'bit');\nL = length(s);\nS = reshape(s, 2, L/2);\nX = zeros(2, L);
X(:, 1:2:L) = S;\nX(:, 2:2:L) = [-conj(S(2, :)); conj(S(1, :))];""", {"result": "X"}),
    "an OFDM frame": ("""Nfft = 64; Ncp = 16; Nsym = 100;\nfor f = 1:10\n  s = qammod(randi([0 3], Nfft*Nsym, 1), 4);\n  S = reshape(s, Nfft, Nsym);\n  for m = 1:2:Nsym
    A(:, m) = S(:, m); A(:, m+1) = -conj(S(:, m+1));\n    B(:, m) = S(:, m+1); B(:, m+1) = conj(S(:, m));\n  end\n  a = ifft(A); b = ifft(B);\nend""", {"result": "A,B"}),
    "a short frame in the loop": ("""for t = 1:1000\n  s = qammod(randi([0 3], 1, 64), 4);\n  for m = 1:32\n    x = s(2*m-1:2*m);\n    X = [x(1) x(2); -conj(x(2)) conj(x(1))];\n    H = randn(2) + 1i*randn(2);
    Y = X*H + randn(2);\n    z = [Y(1,1); conj(Y(2,1)); Y(1,2); conj(Y(2,2))];\n    G = [H(1,1) H(2,1); H(2,1)' -H(1,1)'; H(1,2) H(2,2); H(2,2)' -H(1,2)'];\n    e(2*m-1:2*m) = pinv(G)*z;\n  end\nend""", {"result": "X"}),
    "a detector that tries every word": ("""C = qammod(0:3, 4);\nfor t = 1:1000\n  s = C(randi(4, 1, 2));\n  X = [s(1) s(2); -s(2)' s(1)'];\n  H = randn(2) + 1i*randn(2);\n  Y = X*H + randn(2);
  for p = 1:4\n    for q = 1:4\n      T = [C(p) C(q); -C(q)' C(p)'];\n      d(p, q) = norm(Y - T*H);\n    end\n  end\nend""", {"result": "X"}),
    "one and two receivers in turn": ("""N = 1000; s = pskmod(randi([0 1], 1, N), 2);\nfor k = 1:2:N\n  h = randn(1, 2) + 1i*randn(1, 2);\n  r(k) = h*[s(k); s(k+1)] + randn;\n  r(k+1) = h*[-conj(s(k+1)); conj(s(k))] + randn;\nend""", {"result": "r", "channel": "h"}),
    "a system object": ("""m = comm.QPSKModulator;\nd = randi([0 3], 1000, 1);\ns = m(d);\nX = zeros(1000, 2);\nX(1:2:end, :) = [s(1:2:end) s(2:2:end)];\nX(2:2:end, :) = [-conj(s(2:2:end)) conj(s(1:2:end))];""", {"result": "X"}),
    "gains in a matrix, signals in an array": ("""N = 5000; s = pskmod(randi([0 3], 2, N), 4);\nH = (randn(2, 2, N) + 1i*randn(2, 2, N))/sqrt(2);\nfor k = 1:N\n  for m = 1:2
    y(m, 1, k) = H(m, 1, k)*s(1, k) + H(m, 2, k)*s(2, k) + randn;\n    y(m, 2, k) = -H(m, 1, k)*conj(s(2, k)) + H(m, 2, k)*conj(s(1, k)) + randn;\n  end\nend""", {"result": "y", "channel": "H"}),
    "a vector of noise levels": ("""snr = 0:2:20; N = 1e6;\nx = randi([0 1], 1, N); x(x == 0) = -1;\nx1 = x(1:2:end); x2 = x(2:2:end);\nfor k = 1:length(snr)\n  h1 = sqrt(0.5)*(randn(1, N/2) + 1i*randn(1, N/2)); h2 = sqrt(0.5)*(randn(1, N/2) + 1i*randn(1, N/2));
  r1 = awgn(h1.*x1 + h2.*x2, snr(k));\n  r2 = awgn(h2.*conj(x1) - h1.*conj(x2), snr(k));\n  e1 = conj(h1).*r1 + h2.*conj(r2);\nend""", {"result": "r1,r2", "channel": "h1,h2"}),
    "Gaussian gains and Gaussian symbols": ("""spare = randi([0 1], 1, 4);\ns = randn(2, 1) + 1i*randn(2, 1);\ng1 = randn + 1i*randn; g2 = randn + 1i*randn;\ny1 = g1*s(1) + g2*s(2) + randn;\ny2 = -g1*s(2)' + g2*s(1)' + randn;""", {"result": "y1,y2", "channel": "g1,g2"}),
    "a cell for each antenna": ("""function out = f(x)\na = x(1:2:end); b = x(2:2:end);\nout{1} = reshape([a; -conj(b)], 1, []);\nout{2} = reshape([b; conj(a)], 1, []);\nend""", {"result": "out"}),
    "a factor under a setting": ("""function X = f(obj, s)\nX = zeros(numel(s), 2);\nX(1:2:end, :) = [s(1:2:end).' s(2:2:end).'];\nX(2:2:end, :) = [-s(2:2:end)' s(1:2:end)'];\nif obj.unit\n  X = X / sqrt(2);\nend\nend""", {"result": "X"}),
    "a scheme that a setting selects": ("""n = 2;\ns = pskmod(randi([0 7], 3, 1), 8);\nswitch n\n  case 2\n    S = [s(1) s(2); -s(2)' s(1)'];\n  case 3\n    S = [s(1) s(2) s(3); s(2) s(3) s(1)'];\nend""", {"result": "S"}),
    "upsampled": ("""s = pskmod(randi([0 3], 1, 1000), 4);\na = downsample(s, 2); b = downsample(s, 2, 1);\nt1 = upsample(a, 2) + upsample(-conj(b), 2, 1);\nt2 = upsample(b, 2) + upsample(conj(a), 2, 1);""", {"result": "t1,t2"}),
}  # fmt: skip
PYTHON = {
    "a class with its settings": ("""import numpy as np\nclass Coder:\n    def __init__(self, ports=2):\n        self.ports = ports\n        self.scale = 1 / np.sqrt(2)
    def encode(self, data):\n        if data.ndim != 1:\n            raise ValueError("one stream")\n        count = data.size
        out = np.empty((self.ports, count), dtype=complex)\n        for n in range(0, count, 2):\n            out[0, n] = data[n]
            out[0, n + 1] = -(data[n + 1]).conjugate()\n            out[1, n] = data[n + 1]\n            out[1, n + 1] = data[n].conjugate()
        return out * self.scale""", {"result": "encode"}),
    "lists": ("""import numpy as np\ndef enc(symbols):\n    first, second = [], []\n    for i in range(0, len(symbols) - 1, 2):
        a, b = symbols[i], symbols[i + 1]\n        first.extend([a, -np.conj(b)])\n        second += [b, np.conj(a)]\n    return np.array(first), np.array(second)""", {"result": "enc"}),
    "zip": ("""import numpy as np\nbits = np.random.randint(0, 2, 10000)\ns = 2 * bits - 1 + 0j\nwords = []
for a, b in zip(s[::2], s[1::2]):\n    words.append([[a, b], [-b.conjugate(), a.conjugate()]])\nwords = np.array(words)""", {"result": "words"}),
    "tensors": ("""import torch\ndef enc(x):\n    a, b = x[..., 0], x[..., 1]
    return torch.stack([torch.stack([a, b], dim=-1), torch.stack([-b.conj(), a.conj()], dim=-1)], dim=-2)""", {"result": "enc"}),
    "Python 2": ("""from numpy import *\ndef enc(s):\n    print "encoding", len(s)\n    X = zeros((len(s), 2), complex)\n    X[::2, 0] = s[::2]; X[::2, 1] = s[1::2]
    X[1::2, 0] = -conj(s[1::2]); X[1::2, 1] = conj(s[::2])\n    return X""", {"result": "X"}),
    "pairs as rows": ("""import numpy as np\nN = int(1e5)\nfor level in np.arange(0, 21, 2):\n    s = modem.modulate(np.random.randint(0, 2, 2 * N)).reshape(-1, 2)
    X = np.zeros((N // 2, 2, 2), complex)\n    X[:, 0, :] = s\n    X[:, 1, 0] = -s[:, 1].conj()\n    X[:, 1, 1] = s[:, 0].conj()
    H = np.random.randn(N // 2, 2, 1)\n    Y = X @ H + np.random.randn(N // 2, 2, 1)""", {"result": "X"}),
    "copies": ("""import numpy as np\ndef enc(x: np.ndarray) -> np.ndarray:\n    assert len(x) % 2 == 0\n    x = np.asarray(x).flatten()\n    one = x.copy()\n    two = np.zeros_like(x)
    one[1::2] = -np.conj(x[1::2])\n    two[0::2] = x[1::2]\n    two[1::2] = np.conj(x[0::2])\n    return np.vstack([one, two]) / np.sqrt(2)""", {"result": "enc"}),
    "received vectors": ("""import numpy as np\ndef run(count, sigma):\n    s = np.random.choice([-1, 1], size=(2, count)) + 1j * np.random.choice([-1, 1], size=(2, count))
    h = (np.random.randn(2, count) + 1j * np.random.randn(2, count)) / np.sqrt(2)\n    y1 = h[0] * s[0] + h[1] * s[1] + sigma * np.random.randn(count)
    y2 = -h[0] * np.conj(s[1]) + h[1] * np.conj(s[0]) + sigma * np.random.randn(count)\n    return np.conj(h[0]) * y1 + h[1] * np.conj(y2)""", {"result": "y1,y2", "channel": "h"}),
    "a grid of resources": ("""import numpy as np\ndef precode(grid):\n    blocks, carriers = grid.shape\n    out = np.zeros((2, blocks, carriers), dtype=complex)
    for b in range(blocks // 2):\n        out[0, 2 * b] = grid[2 * b]\n        out[1, 2 * b] = grid[2 * b + 1]
        out[0, 2 * b + 1] = -grid[2 * b + 1].conj()\n        out[1, 2 * b + 1] = grid[2 * b].conj()\n    return out""", {"result": "precode"}),
    "a matrix times the gains": ("""import numpy as np\ndef once(rng, points):\n    s = rng.choice(points, 2)\n    h = rng.normal(size=2) + 1j * rng.normal(size=2)
    y = np.array([[s[0], s[1]], [-s[1].conj(), s[0].conj()]]) @ h + rng.normal(size=2)
    H = np.array([[h[0], h[1]], [h[1].conj(), -h[0].conj()]])\n    return H.conj().T @ np.array([y[0], y[1].conj()])""", {"result": "y", "channel": "h"}),
    "a counter of its own": ("""import numpy as np\ndef enc(symbols, blocks):\n    out = np.zeros((2, 2 * blocks), dtype=complex)\n    at = 0\n    for i in range(blocks):
        s1 = symbols[at]\n        s2 = symbols[at + 1]\n        out[:, at:at + 2] = np.array([[s1, -np.conj(s2)], [s2, np.conj(s1)]])\n        at += 2\n    return out""", {"result": "out"}),
    "an argument that is filled": ("""import numpy as np\ndef work(src, dst):\n    if len(src[0]) > 1:\n        dst[0][0] = src[0][0]; dst[1][0] = src[0][1]\n        dst[0][1] = -np.conj(src[0][1]); dst[1][1] = np.conj(src[0][0])\n    return 2""", {"result": "dst"}),
    "sizes that are attributes": ("""import numpy as np\ndef enc(frame):\n    v = frame.raw[0, :, :]\n    out = np.empty((2, frame.blocks, frame.width), dtype=complex)
    out[0, :, :] = v\n    out[1, 0::2, :] = -v[1::2, :].conj()\n    out[1, 1::2, :] = v[0::2, :].conj()\n    return Frame(out)""", {"result": "out"}),
    "gains from geometry": ("""import numpy as np\nH = np.zeros([500, 2], dtype=complex)\nfor m in range(500):\n    for n in range(2):\n        H[m, n] = np.exp(-1j * path(m, n))\nx = np.zeros([500, 2], dtype=complex)\nfor m in range(500):
    a, b = pairs[m]\n    x[m, 0] = np.dot(H[m, :], [a, b]) + noise[m]\n    x[m, 1] = np.dot(H[m, :], [-np.conj(b), np.conj(a)]) + noise[m]""", {"result": "x", "channel": "H"}),
    "a while loop": ("""import numpy as np\ndef enc(s):\n    rows = []\n    k = 0\n    while k < len(s) - 1:\n        rows.append([s[k], s[k + 1]])\n        rows.append([-np.conj(s[k + 1]), np.conj(s[k])])\n        k += 2\n    return np.array(rows)""", {"result": "enc"}),
    "padded if odd": ("""import numpy as np\ndef enc(v):\n    v = np.asarray(v, dtype=complex).ravel()\n    if v.size % 2 != 0:\n        v = np.pad(v, (0, 1))\n    pairs = v.reshape(-1, 2)\n    out = np.empty((len(pairs), 2, 2), complex)
    for k, (a, b) in enumerate(pairs):\n        out[k] = [[a, b], [-b.conjugate(), a.conjugate()]]\n    return out""", {"result": "enc"}),
    "appended with NumPy": ("""import numpy as np\ndef enc(s):\n    p = np.array([]); q = np.array([])\n    for k in range(len(s) // 2):\n        p = np.append(p, [s[2*k], -np.conj(s[2*k + 1])])\n        q = np.append(q, [s[2*k + 1], np.conj(s[2*k])])\n    return p, q""", {"result": "enc"}),
    "a dictionary of points": ("""import numpy as np\nTABLE = {(0, 0): 1+1j, (0, 1): 1-1j, (1, 0): -1+1j, (1, 1): -1-1j}\nfor db in range(0, 20, 2):\n    for _ in range(10000):\n        b = np.random.randint(0, 2, 4)
        s1 = TABLE[(b[0], b[1])]; s2 = TABLE[(b[2], b[3])]\n        h1, h2 = (np.random.randn(2) + 1j*np.random.randn(2)) / np.sqrt(2)\n        r1 = h1*s1 + h2*s2 + noise(db)\n        r2 = -h1*np.conj(s2) + h2*np.conj(s1) + noise(db)""", {"result": "r1,r2", "channel": "h1,h2"}),
    "gains as arguments": ("""import numpy as np\ndef send(s, h, n):\n    r = np.zeros(len(s), complex)\n    for k in range(0, len(s), 2):\n        r[k] = h[0]*s[k] + h[1]*s[k+1] + n[k]\n        r[k+1] = -h[0]*np.conj(s[k+1]) + h[1]*np.conj(s[k]) + n[k+1]\n    return r""", {"result": "r", "channel": "h"}),
    "an encoder and a decoder": ("""import numpy as np\ndef encode(s):\n    X = np.zeros((2, len(s)), complex)\n    X[0, ::2] = s[::2]; X[1, ::2] = s[1::2]\n    X[0, 1::2] = -s[1::2].conj(); X[1, 1::2] = s[::2].conj()\n    return X
def decode(y, g):\n    out = np.zeros(len(y), complex)\n    G = np.array([[g[0], g[1]], [g[1].conj(), -g[0].conj()]])\n    for k in range(0, len(y), 2):\n        out[k:k+2] = G.conj().T @ np.array([y[k], y[k+1].conj()])\n    return out
def main():\n    s = np.random.choice([-1, 1], 1000)\n    g = np.random.randn(2) + 1j*np.random.randn(2)\n    print(decode(g @ encode(s), g))""", {"result": "encode"}),
    "stacked by columns": ("""import numpy as np\ndef enc(s):\n    a, b = s[0::2], s[1::2]\n    p = np.column_stack((a, -np.conj(b))).ravel()\n    q = np.column_stack((b, np.conj(a))).flatten()\n    return np.stack([p, q], axis=0) / np.sqrt(2)""", {"result": "enc"}),
    "an attribute for the antennas": ("""import numpy as np\nclass Coder:\n    def __init__(self, cfg):\n        self.nt = cfg.nt\n    def encode(self, s):\n        n = s.shape[0] // 2\n        X = np.zeros((self.nt, 2 * n), dtype=np.complex64)\n        for k in range(n):
            X[:, 2*k] = s[2*k:2*k+2]\n            X[:, 2*k+1] = [-np.conj(s[2*k+1]), np.conj(s[2*k])]\n        return X""", {"result": "encode"}),
    "a batch of frames": ("""import torch\ndef enc(x):\n    B, n = x.shape\n    x = x.view(B, n // 2, 2)\n    out = torch.zeros(B, n // 2, 2, 2, dtype=x.dtype)\n    out[:, :, 0, 0] = x[:, :, 0]; out[:, :, 0, 1] = x[:, :, 1]
    out[:, :, 1, 0] = -torch.conj(x[:, :, 1]); out[:, :, 1, 1] = torch.conj(x[:, :, 0])\n    return out""", {"result": "enc"}),
    "a method that calls another": ("""import numpy as np\nclass Coder:\n    @staticmethod\n    def word(a, b):\n        return np.array([[a, b], [np.conj(b), np.conj(a)]])\n    def encode(self, s):\n        X = self.pair(s)\n        X[1, 0] *= -1\n        return X\n    def pair(self, s):\n        return self.word(s[0], s[1])""", {"result": "encode"}),
    "an unknown power": ("""import numpy as np\ndef run(db, s1, s2, h1, h2, n1, n2):\n    P = 10**(db/10)\n    y1 = np.sqrt(P/2)*(h1*s1 + h2*s2) + n1\n    y2 = np.sqrt(P/2)*(-h1*np.conj(s2) + h2*np.conj(s1)) + n2\n    return y1, y2""", {"result": "y1,y2", "channel": "h1,h2"}),
    "leading axes of any shape": ("""import tensorflow as tf\ndef f(v):\n    v = tf.reshape(v, (*v.shape[:-1], -1, 2))\n    p = tf.concat((v[..., :1], -tf.math.conj(v[..., 1:2])), axis=-1)\n    p = tf.reshape(p, (*p.shape[:-2], -1, 1))
    q = tf.concat((v[..., 1:2], tf.math.conj(v[..., :1])), axis=-1)\n    q = tf.reshape(q, (*q.shape[:-2], -1, 1))\n    return tf.concat((p, q), axis=-1)""", {"result": "f"}),
    "spread arguments": ("""import numpy as np\ndef word(a, b):\n    return np.array([[a, b], [np.conj(b), np.conj(a)]])\ns = np.random.choice([1, 1j, -1, -1j], 2)\nX = word(*s)\nX[1, 0] *= -1""", {"result": "X"}),
}  # fmt: skip
