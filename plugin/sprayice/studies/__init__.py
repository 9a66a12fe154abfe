"""Many runs of one scenario.

`plan` lists the cases, `one_run` plays one, `executors` spreads them over cores or a cluster,
`table` keeps the rows, and `tally` sums them up. `running` joins these.
"""
