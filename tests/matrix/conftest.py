def pytest_addoption(parser):
    text = "the cell of the matrix to run, as SCALER-SEARCH-UPDATER"
    parser.addoption("--cell", default="geometric_max-suhl-forrest_tomlin", help=text)
