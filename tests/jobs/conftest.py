import pytest

from tests.store.samples import basin


@pytest.fixture
def project_id(job_queue):
    return job_queue.store.projects.create(basin())
