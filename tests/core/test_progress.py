from sinkbook.core import progress
from sinkbook.core.language import Text


def test_the_step_that_is_shown_is_the_outermost_with_a_total_or_else_the_innermost():
    with progress.watching() as shown, progress.step(Text("Sealing")), progress.step(Text("Reading")) as reading:
        assert shown() is reading
        with progress.step(Text("Projects"), 3) as projects, progress.step(Text("Rows"), 1000):
            assert shown() is projects
