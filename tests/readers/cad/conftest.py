import pytest

from fesection.meshing.session import gmsh_model


@pytest.fixture(scope="session")
def model(tmp_path_factory):
    """Write what `build` makes with gmsh's kernel to a file of the given name."""

    def write(name, build):
        path = tmp_path_factory.mktemp("model") / name
        with gmsh_model({}) as gmsh:
            build(gmsh.model.occ)
            gmsh.model.occ.synchronize()
            gmsh.write(str(path))
        return path

    return write
