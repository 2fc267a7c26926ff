from tests.excel.conftest import home, libreoffice, opened  # noqa: F401 (fixtures)
