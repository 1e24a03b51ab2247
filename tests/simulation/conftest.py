import pytest

import designer


@pytest.fixture(scope="module")
def code():
    return designer.peg(n=240, k=120, dv=3, z=20)
