// Every codeword up to a weight W, by branching on an unsatisfied check, with a bound for each
// block row. Standard input has J, L, z and W, and then for each block its number of shifts and the
// shifts. It prints the least weight and the number of such words, or "0 0".
#include <bits/stdc++.h>
using namespace std;
int J, L, z, W, b0, w, k0, mxe[64], un[64], nu, U[9999], pos[99999], dvm, fr[99999];
vector<int> V[99999], C[99999];
char ban[99999];
int row[99999];
double cnt[99];
long nodes;
inline void flip(int v) {
  for (int c : V[v]) {
    if (pos[c] < 0) {
      pos[c] = nu;
      U[nu++] = c;
      un[row[c]]++;
    } else {
      int p = pos[c];
      U[p] = U[--nu];
      pos[U[p]] = p;
      pos[c] = -1;
      un[row[c]]--;
    }
  }
}
inline void bn(int v, int s) {
  ban[v] = s > 0;
  for (int c : V[v]) fr[c] -= s;
}
void go() {
  nodes++;
  if (!nu) {
    cnt[w] += (double)z / k0;
    return;
  }
  int r = W - w;
  int c = U[0], best = 1e9;
  int tight = 0;
  for (int j = 0; j < J; j++)
    if (un[j] > un[tight]) tight = j;
  for (int i = 0; i < nu; i++) {
    int x = U[i], s = 0;
    for (int v : C[x])
      if (!ban[v]) {
        int good = 1;
        int t = 0;
        for (int y : V[v])
          if (pos[y] < 0) {
            t++;
            if (un[row[y]] + 1 > (r - 1) * mxe[row[y]] && mxe[row[y]] == 1) good = 0;
          }
        s += good;
      }
    if (s < best) {
      best = s;
      c = x;
      if (!s) return;
    }
  }
  int st[64], n = 0;
  for (int v : C[c])
    if (!ban[v]) {
      bn(v, 1);
      st[n++] = v;
      flip(v);
      bool ok = nu <= (r - 1) * dvm;
      for (int j = 0; j < J && ok; j++) ok = un[j] <= (r - 1) * mxe[j];
      if (ok) {
        w++;
        k0 += v / z == b0;
        go();
        k0 -= v / z == b0;
        w--;
      }
      flip(v);
    }
  while (n) bn(st[--n], -1);
}
int main() {
  cin >> J >> L >> z >> W;
  for (int j = 0; j < J; j++)
    for (int l = 0; l < L; l++) {
      int n, s;
      cin >> n;
      mxe[j] = max(mxe[j], n);
      while (n--) {
        cin >> s;
        for (int i = 0; i < z; i++) {
          int c = j * z + i, v = l * z + (i + s) % z;
          V[v].push_back(c);
          C[c].push_back(v);
          row[c] = j;
          dvm = max(dvm, (int)V[v].size());
        }
      }
    }
  memset(pos, -1, sizeof pos);
  for (b0 = 0; b0 < L; b0++) {
    int v = b0 * z;
    bn(v, 1);
    flip(v);
    w = k0 = 1;
    go();
    flip(v);
    for (int i = 1; i < z; i++) bn(v + i, 1);
  }
  for (int i = 1; i <= W; i++)
    if (cnt[i] > 0) {
      printf("%d %.0f\n", i, cnt[i]);
      return 0;
    }
  printf("0 0\n");
}
