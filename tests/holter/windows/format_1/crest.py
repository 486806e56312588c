from rhythmlab import feature


@feature("CrestFactor")
def crest_factor(windows):
    return abs(windows.millivolts).max(axis=1) / (windows.millivolts.std(axis=1) + 1e-9)
