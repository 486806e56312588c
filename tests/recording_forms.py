"""One simulated ECG, as each maker's software writes it."""

import json
import struct

import numpy as np


def ecg(rate_hz, duration_s=4):
    """Millivolts, to the microvolt, with a tall narrow beat every 0.8 s."""
    times = np.arange(round(rate_hz * duration_s)) / rate_hz
    return np.round(
        1.4 * np.exp(-(((times % 0.8 - 0.4) / 0.02) ** 2)) + np.sin(7 * times + 1.5) / 5, 3
    )


def lines(form, rate_hz, start_s=0.0, duration_s=4):
    def row(n, x):
        t = start_s + n / rate_hz
        times = {"t": t, "ms": t * 1e3, "ns": round(t * 1e9), "min": t / 60, "h": t / 3600}
        return form.format(n=n, n16=n % 16, x=x, uv=x * 1000, v=x / 1000, **times) + "\n"

    return "".join(row(n, x) for n, x in enumerate(ecg(rate_hz, duration_s)))


def apple_watch(rate, lead, unit, number=str, duration_s=4):
    top = (
        f'Name,A\nX,"2 Mar 1981"\nX,2024-02-03 09:10:11 +0100\nX,\nX,1.90\nX,"Watch6,2"\nX,{rate}\n'
    )
    samples = (number(f"{1000 * x:,.3f}") + "\n" for x in ecg(512, duration_s))
    return f"{top}\n\n{lead}\n{unit}\n\n" + "".join(samples)


def labchart(start_s=0, unit="mV", interval="0.0025", form="{t:g}\t3.5\t{x}", duration_s=4):
    return (
        f"Interval=\t{interval} s\nExcelDateTime=\t{45325 + start_s / 86400:.16e}\t03/02/2024\n"
        "TimeFormat=\tStartOfBlock\nDateFormat=\t\nChannelTitle=\tPulse\tECG\n"
        f"Range=\t10.000 V\t2.000 {unit}\nUnitName=\tmmHg\t*\n"
    ) + lines(form, 400, duration_s=duration_s)


def biopac(headings, form, duration_s=4):
    top = "a.acq\n2 msec/sample\n2 channels\nRSP100C\nVolts\nECG100C\nmV\n"
    return top + headings + lines(form, 500, duration_s=duration_s)


def opensignals(device, bits, full_scale_mv, duration_s=4, **more):
    about = {"sensor": ["EDA", "ECG"], "column": ["nSeq", "DI", "A1", "A2"], "label": ["A1", "A2"]}
    about |= {"device": device, "sampling rate": 1000, "resolution": [bits, bits], **more}
    values = ecg(1000, duration_s)
    if not more.get("convertedValues"):
        values = np.round((values / full_scale_mv + 0.5) * 2**bits).astype(int)
    wrap = 16 if device.startswith("bitalino") else 2**16
    rows = "".join(f"{n % wrap}\t0\t7\t{value}\t\n" for n, value in enumerate(values))
    return (
        f"# OpenSignals Text File Format\n# {json.dumps({'00:11': about})}\n# EndOfHeader\n{rows}"
    )


def shimmer(duration_s=4):
    signals = (
        "Timestamp_Unix Battery ECG_EMG_Status1 ECG_RESP_24BIT ECG_LA-RA_24BIT ECG_LL-RA_24BIT"
    )
    names = "".join(f"Shimmer_ecg_{signal}_CAL\t" for signal in signals.split())
    rows = lines("{ms:.15E}\t3901.47\t128.0\t2.5\t0.5\t{x}\t", 128, 1.7e9, duration_s)
    return f'"sep=\t"\n{names}\nms\tmV\tno_units\tmV\tmV\tmV\t\n{rows}'


def movesense_json(duration_s=4, lost=()):
    packets = [
        {
            "ecg": {
                "Samples": np.round(values / 0.00038147).tolist(),
                "Timestamp": 900 + int(62.5 * i),
            }
        }
        for i, values in enumerate(ecg(256, duration_s).reshape(-1, 16))
        if i not in lost
    ]
    return json.dumps({"data": packets}, indent=1)


def ishne(columns, codes, stated=None, nanovolts=1000, comment=b"free text"):
    header = bytearray(522)
    header[:8] = b"ISHNE1.0"
    sizes = len(comment), len(columns) if stated is None else stated, 522, 522 + len(comment)
    struct.pack_into("<4i", header, 10, *sizes)
    struct.pack_into(f"<{len(codes) + 1}h", header, 156, len(codes), *codes)
    struct.pack_into(f"<{len(codes)}h", header, 206, *[nanovolts] * len(codes))
    struct.pack_into("<h", header, 272, 250)
    return bytes(header) + comment + np.asarray(columns, "<i2").tobytes()


def fitbit(separator="  ", duration_s=4):
    samples = separator.join(f"{x * 10922:.0f}" for x in ecg(250, duration_s))
    cell = f'"[{samples}]"' if "," in separator else f"[{samples}]"
    return (
        "reading_id,reading_time,result_classification,heart_rate,waveform_samples\n"
        f"a1,Sat Feb 03 09:10:11 UTC 2024,NSR,75,{cell}\n"
    )
