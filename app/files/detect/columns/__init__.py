"""Decides which column of a list holds which field. Evidence counts in this order.

1. The planner's answer, or a column named in an option.
2. What a column holds rules it out, whatever its header says. A row number counts 1, 2, 3, a year
   is no figure, a date is no place, and an identifier is no count. `profile` measures these things.
3. Among the columns that remain, a header word ranks them. `vocabulary` lists the words.
4. Where no header settles it, what the columns hold ranks them: the two ends of a pair share their
   names, and a list's key has the names that the other tables use.
5. If two readings are still plausible and give different results, the planner is asked.

For a list of pairs, `ends` chooses the from and the to, and `figures` the amounts. `visits` chooses
the columns of a visit log.

Whatever was decided is then stated, by `header.settle_columns`.
"""
