"""The lessons' exercises, under the names that they had in `paperlib.teaching.exercises`."""

from papertools.teach.exercises import exercises_of

LESSONS = {number: exercises_of(number) for number in range(1, 8)}
reading_vertebrae = LESSONS[1]
growth_curves = LESSONS[2]
choosing_and_doubting = LESSONS[3]
maturity = LESSONS[4]
checking_a_paper = LESSONS[5]
missing_pups = LESSONS[6]
your_own_spreadsheet = LESSONS[7]
