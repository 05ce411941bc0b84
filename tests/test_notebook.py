from tests.helpers import ROOT, dev_tool

nbformat = dev_tool("nbformat")
NotebookClient = dev_tool("nbclient").NotebookClient

PROGRESS = """
from har_tidy.support.progress import progress
with progress("Working", 2, "step") as advance:
    advance(2)
"""
PLOTS = [
    "import har_tidy as har; table = har.averages().iloc[:, :36]; har.plot_feature(table)",
    "figure = har.plot_feature(table)",
    "from matplotlib import pyplot; har.plot_heatmap(table.iloc[:, :8], ax=pyplot.subplots()[1])",
    "import pickle; pickle.loads(pickle.dumps(figure))",
]


def test_in_a_real_kernel_each_plot_shows_once_and_the_tour_runs(demo, monkeypatch):
    """The plots come first, since the first one in a kernel also sets matplotlib up."""
    monkeypatch.setenv("HAR_TIDY_SOURCE", str(demo))
    monkeypatch.delenv("MPLBACKEND")
    notebook = nbformat.read(ROOT / "notebooks/tour.ipynb", as_version=4)
    tour = [cell for cell in notebook.cells if cell.cell_type == "code"]
    *plots, reset, bar = map(nbformat.v4.new_code_cell, [*PLOTS, "%reset -f", PROGRESS])
    notebook.cells = [*plots, reset, *tour, bar]
    NotebookClient(notebook, timeout=120).execute()

    for cell in plots:  # whether the figure is assigned or not
        assert sum("image/png" in output.get("data", {}) for output in cell.outputs) == 1
    shown = [output.get("data", {}) for cell in tour for output in cell.outputs]
    text = "\n".join(data.get("text/plain", "") for data in shown)
    assert sum("image/png" in data for data in shown) == 3
    assert "RIGHT: 66 features" in text and "activity labels are swapped" in text
    assert "2/2" in "".join(output.text for output in bar.outputs)


def test_the_tour_is_committed_with_its_results():
    cells = nbformat.read(ROOT / "notebooks/tour.ipynb", as_version=4).cells
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 3
    # Streams would hold messages, and with them the paths of the computer that it ran on.
    assert {output.output_type for output in outputs} == {"execute_result", "display_data"}
    assert "(10299, 564)" in [output.data["text/plain"] for output in outputs]
