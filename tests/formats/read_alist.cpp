// Print the parity-check matrix that IT++ reads from an alist file.
#include <iostream>
#include <itpp/comm/ldpc.h>

int main(int, char **arguments) {
  itpp::LDPC_Parity matrix(arguments[1], "alist");
  for (int row = 0; row < matrix.get_ncheck(); ++row)
    for (int column = 0; column < matrix.get_nvar(); ++column)
      std::cout << int(matrix.get(row, column)) << (column + 1 < matrix.get_nvar() ? ' ' : '\n');
}
