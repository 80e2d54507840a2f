import pytest
from gremlin_python.driver.protocol import GremlinServerError
from trellis_client.testing import Server


def test_names_are_unique(trellis_server: Server) -> None:
    trellis_server.schema.add_v_type("plant").property_type("name").constraint("unique", True).iterate()
    trellis_server.g.add_v("plant").property("name", "bean").iterate()
    with pytest.raises(GremlinServerError, match="must be unique"):
        trellis_server.g.add_v("plant").property("name", "bean").iterate()


@pytest.mark.trellis("--dialect", "neptune")
def test_ids_are_strings(trellis_server: Server) -> None:
    assert trellis_server.g.V().count().next() == 0
    assert isinstance(trellis_server.g.add_v("plant").id_().next(), str)
