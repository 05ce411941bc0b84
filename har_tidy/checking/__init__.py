"""Other people's tables of averages. The files serve three commands, here in the order of a call.

``check`` begins in checker.py. For several tables or a folder, several.py comes before it.

1. grid.py reads the cells, and reference.py the data set.
2. layouts.py and keys.py find the subjects and activities. table.py and digits.py read the values.
3. comparison.py lays them beside the true averages, with placing.py for rows that are mislabelled.
4. causes/ repeats slips on the data set until one gives the table.
5. findings.py, notes.py and remedies.py word the mistakes, the notes and the fixes.
6. steps.py judges the five steps, and report.py prints the result.

``describe`` begins in describer.py, which checks the table first.

1. described_part.py says whether a part of the table is right, and which part it is.
2. described_layout.py describes its keys and its shape.

``mark`` begins in marking.py.

1. students.py follows a ``--students`` pattern. Without one, class_layout.py works the students
   out, with the names in platforms.py.
2. work.py checks each student's files. handed_in.py lists them, and candidates.py picks those that
   may be tables. A ``check`` of a folder uses those two as well.
3. feedback.py words each student's file, and gradebook.py writes them and marks.csv.
4. class_warnings.py says what a teacher should look at again.
"""
