"""Checking and marking assignments.

A student's check, the instructor's command and nbgrader all agree because they share one path:
`notebook` puts the course's checks among the student's cells, and `runner` runs them in a `worker`,
each cell within the limit that `clock` keeps. `check` reports that to a student, and `autograder`
to nbgrader's gradebook. `inbox` files what a learning platform exported under the names of
`students`, `sheets` makes and marks each student's own problems, and `report` writes the marks.
"""
