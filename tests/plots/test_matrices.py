import pytest
import truth

import designer


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_plots_are_written(design, tmp_path, suffix, start):
    designer.write(designer.lift([[2, 1, 1]], girth=6, z=9, effort=0.1).code, "code.json")
    for source in (truth.DATA / "9x12.txt", "code.json"):
        assert design(f"analyze --plot out.{suffix}", source).status == 0
        assert (tmp_path / f"out.{suffix}").read_bytes().startswith(start)


def test_the_graph_picks_out_exactly_the_witness():
    from matplotlib.figure import Figure

    from designer.plots.matrices import draw_graph

    axes = Figure().subplots()
    draw_graph(axes, designer.Protograph([[2, 1, 0], [1, 1, 1]]))
    assert [len(lines.get_segments()) for lines in axes.collections[:2]] == [1, 5]
