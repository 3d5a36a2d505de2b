from tests.browser.conftest import browser, serve, server, visit

__all__ = ["browser", "serve", "server", "visit"]
