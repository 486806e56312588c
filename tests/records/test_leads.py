import pytest

from rhythmlab.errors import InputError
from rhythmlab.records.leads import Channel, choose_channel, ecg_channels, other_leads


def channels(names):
    return [Channel(*name.split("|")) for name in names]


@pytest.mark.parametrize(
    ("names", "asked", "expected"),
    [
        (["V5", "MLII"], None, 1),
        (["I", "II", "III"], None, 1),
        (["EEG Fpz", "ECG rate", "EcgHR", "ECG1", "ECG2"], None, 3),
        (["EEG FP1-REF", "EEG EKG1-REF"], None, 1),
        (["ABP", "aVF (mV)"], None, 1),
        (["mV", "mL", "ECG|bpm", "V"], None, 3),
        (["signal"], None, 0),
        (["SNUADC/ECG_V5", "SNUADC/ECG_II"], None, 1),
        (["Intellivue/ECG_III_WAV", "Intellivue/ECG_HR", "Intellivue/ECG_II_WAV"], None, 2),
        (["D3", "V4"], None, 1),
        (["D1", "D2", "D3", "aVR"], None, 1),
        (["II", "V5 (mV)"], "v5", 1),
        (["Lead I", "Lead II"], "II", 1),
        (["ECG", "ECG"], "1", 1),
        (["Fp1"], "fp1", 0),
    ],
)
def test_the_channel_is_found_by_name(names, asked, expected):
    assert choose_channel(asked, channels(names), "file") == expected


@pytest.mark.parametrize(
    "names",
    [
        "Fp1",
        "C3-A2",
        "Fpz-Cz",
        "O2 (uV)",
        "EEG",
        "Pleth",
        "Battery",
        "Chin",
        "x|mmHg",
        "y (bpm)",
        "mV,uV",
        "A0,D3",
        "x,y,z",
        "D1|uV,D2|uV,Cz|uV",
        "AI,DI1",
    ],
)
def test_nothing_is_taken_for_an_ecg_against_or_without_evidence(names):
    with pytest.raises(InputError, match="no channel is named as an ECG"):
        choose_channel(None, channels(names.split(",")), "file")


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["II", "I", "V1"], [2, 1]),
        (["ECG", "ECG"], [1]),
        (["ECG|V", "D1|V"], []),
        (["ECG", "ECG filtered", "PLETH", "CH3"], []),
    ],
)
def test_a_second_lead_is_another_ecg_and_no_copy_of_the_first(names, expected):
    assert other_leads(channels(names), 0) == expected


PHYSIONET = {
    "European ST-T": ["D3,V4", "MLI,MLIII", "V1,V5"],
    "QT": ["D3,D4", "CM5,CC5", "ML5,CM2", "CM5,mod.V1", "V1-V2,V4-V5", "V2-V3,CM4"],
    "Long-Term ST": ["ML2,MV2", "E-S,A-S,A-I", "V6,II,aVF", "ECG,ECG"],
    "PTB": ["i,ii,iii,avr,avl,avf,v1,v2,v3,v4,v5,v6,vx,vy,vz"],
    "INCART and MIMIC": ["I,AVR,AVF", "MCL,MCL1,V", "ECG lead I,ECG lead V"],
    "Frank's leads": ["X,Y,Z"],
}


@pytest.mark.parametrize("database", PHYSIONET)
def test_every_lead_of_physionets_databases_is_an_ecg(database):
    for record in PHYSIONET[database]:
        leads = [Channel(name, "mV") for name in record.split(",")]
        assert sorted(ecg_channels(leads)) == list(range(len(leads))), record
