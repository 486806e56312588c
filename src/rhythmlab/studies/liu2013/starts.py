"""Where each record's five test minutes start, in seconds.

The paper does not say. These are what `start_search.best_start` finds from the counts of its
Table 1, and a test on the real records holds them to that.
"""

START_S = {
    "105": 5, "106": 275, "108": 450, "109": 430, "111": 930, "112": 0, "113": 0, "115": 0,
    "116": 0, "118": 25, "119": 0, "121": 410, "122": 100, "201": 0, "202": 0, "205": 615,
    "207": 520, "208": 270, "209": 575, "212": 845, "213": 1470, "214": 1275, "219": 315, "220": 0,
    "221": 0, "222": 5, "223": 125, "228": 835, "230": 15, "231": 1390, "232": 0, "233": 10,
    "234": 0,
}  # fmt: skip
