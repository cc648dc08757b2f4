"""Two alternative endpoints, with limits that hold for every joint response rate pi11.

`pool` lists the designs that are feasible under independence, `ends` rejects most of them at
the two ends of pi11's range, `certify` settles the rest over the whole range, and `rounds`
arranges the work in shards that can run anywhere.
"""
