"""Settings for nbgrader and for ``unfoldkit mark``, which both find this file in the course."""

from unfoldkit.assignment import configure

c = get_config()  # noqa: F821
c.CourseDirectory.course_id = "unfoldkit"
configure(c)  # run each notebook as the student's own check does
c.RunCells.timeout = 30  # seconds for a cell, not counting compiling
