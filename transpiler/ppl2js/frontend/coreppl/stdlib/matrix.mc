-- Vectors, as matrices of one row or one column.

let rvecCreate = lam n. lam values. matrixCreate [1, n] values
let cvecCreate = lam n. lam values. matrixCreate [n, 1] values
