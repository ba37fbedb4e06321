from cython import p_double, p_int

def dgemm(
    transa: bytes,
    transb: bytes,
    m: p_int,
    n: p_int,
    k: p_int,
    alpha: p_double,
    a: p_double,
    lda: p_int,
    b: p_double,
    ldb: p_int,
    beta: p_double,
    c: p_double,
    ldc: p_int,
) -> None: ...
def dgemv(
    trans: bytes,
    m: p_int,
    n: p_int,
    alpha: p_double,
    a: p_double,
    lda: p_int,
    x: p_double,
    incx: p_int,
    beta: p_double,
    y: p_double,
    incy: p_int,
) -> None: ...
def dtrsv(
    uplo: bytes,
    trans: bytes,
    diag: bytes,
    n: p_int,
    a: p_double,
    lda: p_int,
    x: p_double,
    incx: p_int,
) -> None: ...
