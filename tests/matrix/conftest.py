import pytest

from combinations import cells, defaults


def pytest_addoption(parser):
    text = "the cells of the matrix to run: `matrix` for all, or a slice such as `suhl-reid`"
    parser.addoption("--cells", help=text)


def pytest_generate_tests(metafunc):
    if "cell" in metafunc.fixturenames:
        # A plain run of the tests takes only the cell of the defaults.
        name = metafunc.config.getoption("cells", None) or defaults()
        try:
            chosen = cells(name)
        except ValueError as error:
            pytest.fail(str(error), pytrace=False)
        metafunc.parametrize("cell", chosen.values(), ids=list(chosen))
