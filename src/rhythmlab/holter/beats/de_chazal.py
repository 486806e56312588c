"""The usual split of MITDB by record, for tests of beat labels."""

# De Chazal, O'Dwyer and Reilly 2004: the 44 unpaced records of MITDB, in two halves.
DE_CHAZAL_TRAIN = (
    "101", "106", "108", "109", "112", "114", "115", "116", "118", "119", "122",
    "124", "201", "203", "205", "207", "208", "209", "215", "220", "223", "230",
)  # fmt: skip
DE_CHAZAL_TEST = (
    "100", "103", "105", "111", "113", "117", "121", "123", "200", "202", "210",
    "212", "213", "214", "219", "221", "222", "228", "231", "232", "233", "234",
)  # fmt: skip
