import pytest
from fastapi.testclient import TestClient

from indexer.background import Background
from indexer.jobs.crews import Crew
from indexer.jobs.recipes import Wishes
from search_api.http.site import Site
from web.app import create_app


@pytest.fixture
def site(store):
    yield (running := Site(store, Background(store, Crew(1), Wishes())))
    running.background.stop()


@pytest.fixture
def client(site):
    return TestClient(create_app(site), base_url="http://localhost")
