"""The works that a methods paragraph can cite, and their numbering."""

from collections.abc import Mapping

_TBME = "IEEE Transactions on Biomedical Engineering"

# A built-in feature's `source` is one of these keys, with any detail after a comma or semicolon.
WORKS = {
    "Amann, Tratnig and Unterkofler 2005": "Amann A, Tratnig R, Unterkofler K. Reliability of old "
    "and new ventricular fibrillation detection algorithms for automated external defibrillators. "
    "BioMedical Engineering OnLine 4:60, 2005.",
    "Amann, Tratnig and Unterkofler 2005b": "Amann A, Tratnig R, Unterkofler K. A new ventricular "
    "fibrillation detection algorithm for automated external defibrillators. Computers in "
    "Cardiology, 559–562, 2005.",
    "Amann, Tratnig and Unterkofler 2007": "Amann A, Tratnig R, Unterkofler K. Detecting "
    f"ventricular fibrillation by time-delay methods. {_TBME} 54(1):174–177, 2007.",
    "Anas, Lee and Hasan 2010": "Anas EMA, Lee SY, Hasan MK. Sequential algorithm for life "
    "threatening cardiac pathologies detection based on mean signal strength and EMD functions. "
    "BioMedical Engineering OnLine 9:43, 2010.",
    "Arafat, Chowdhury and Hasan 2011": "Arafat MA, Chowdhury AW, Hasan MK. A simple time domain "
    "algorithm for the detection of ventricular fibrillation in electrocardiogram. Signal, Image "
    "and Video Processing 5(1):1–10, 2011.",
    "Barro et al. 1989": "Barro S, Ruiz R, Cabello D, Mira J. Algorithmic sequential "
    "decision-making in the frequency domain for life threatening ventricular arrhythmias and "
    "imitative artefacts: a diagnostic system. Journal of Biomedical Engineering 11(4):320–328, "
    "1989.",
    "Cheng and Dong 2017": "Cheng P, Dong X. Life-threatening ventricular arrhythmia detection "
    "with personalized features. IEEE Access 5, 2017. doi:10.1109/ACCESS.2017.2723258",
    "Dzwonczyk, Brown and Werman 1990": "Dzwonczyk R, Brown CG, Werman HA. The median frequency of "
    "the ECG during ventricular fibrillation: its use in an algorithm for estimating the duration "
    f"of cardiac arrest. {_TBME} 37(6):640–646, 1990.",
    "Figuera et al. 2016": "Figuera C, Irusta U, Morgado E, et al. Machine learning techniques for "
    "the detection of shockable rhythms in automated external defibrillators. PLoS ONE "
    "11(7):e0159654, 2016. doi:10.1371/journal.pone.0159654",
    "Goldberger et al. 2000": "Goldberger AL, Amaral LAN, Glass L, et al. PhysioBank, "
    "PhysioToolkit, and PhysioNet: components of a new research resource for complex physiologic "
    "signals. Circulation 101(23):e215–e220, 2000. doi:10.1161/01.CIR.101.23.e215",
    "Greenwald 1986": "Greenwald SD. Development and analysis of a ventricular fibrillation "
    "detector. Master's thesis, Massachusetts Institute of Technology, 1986.",
    "Greenwald 1990": "Greenwald SD. Improved detection and classification of arrhythmias in "
    "noise-corrupted electrocardiograms using contextual information. PhD thesis, Harvard-MIT "
    "Division of Health Sciences and Technology, 1990.",
    "Jekova 2007": "Jekova I. Shock advisory tool: detection of life-threatening cardiac "
    "arrhythmias and shock success prediction by means of a common parameter set. Biomedical "
    "Signal Processing and Control 2(1):25–33, 2007.",
    "Jekova and Krasteva 2004": "Jekova I, Krasteva V. Real time detection of ventricular "
    "fibrillation and tachycardia. Physiological Measurement 25(5):1167–1178, 2004.",
    "Kuo and Dillman 1978": "Kuo S, Dillman R. Computer detection of ventricular fibrillation. "
    "Computers in Cardiology, 347–349, 1978.",
    "Li et al. 2009": "Li H, Han W, Hu C, Meng Q. Detecting ventricular fibrillation by fast "
    "algorithm of dynamic sample entropy. IEEE International Conference on Robotics and "
    "Biomimetics, 1105–1110, 2009.",
    "Li et al. 2014": "Li Q, Rajagopalan C, Clifford GD. Ventricular fibrillation and tachycardia "
    f"classification using a machine learning approach. {_TBME} 61(6), 2014. "
    "doi:10.1109/TBME.2013.2275000",
    "Moody and Mark 2001": "Moody GB, Mark RG. The impact of the MIT-BIH Arrhythmia Database. IEEE "
    "Engineering in Medicine and Biology Magazine 20(3):45–50, 2001.",
    "Nolle et al. 1986": "Nolle FM, Badura FK, Catlett JM, Bowser RW, Sketch MH. CREI-GARD, a new "
    "concept in computerized arrhythmia monitoring systems. Computers in Cardiology 13:515–518, "
    "1986.",
    "Pan and Tompkins 1985": "Pan J, Tompkins WJ. A real-time QRS detection algorithm. "
    f"{_TBME} 32(3):230–236, 1985.",
    "Thakor, Zhu and Pan 1990": "Thakor NV, Zhu YS, Pan KY. Ventricular tachycardia and "
    "fibrillation detection by a sequential hypothesis testing algorithm. "
    f"{_TBME} 37(9):837–843, 1990.",
    "Tsamardinos et al. 2018": "Tsamardinos I, Greasidou E, Borboudakis G. Bootstrapping the "
    "out-of-sample predictions for efficient and accurate cross-validation. Machine Learning "
    "107(12):1895–1922, 2018. doi:10.1007/s10994-018-5714-4",
    "Zhang et al. 1999": "Zhang XS, Zhu YS, Thakor NV, Wang ZZ. Detecting ventricular tachycardia "
    f"and fibrillation by complexity measure. {_TBME} 46(5):548–555, 1999.",
}

# By a database's folder on PhysioNet, since a user may give it any name.
OF_DATABASES: Mapping[str, str] = {
    "cudb": "Nolle et al. 1986",
    "mitdb": "Moody and Mark 2001",
    "svdb": "Greenwald 1990",
    "vfdb": "Greenwald 1986",
}


class Citations:
    """Numbers the works in the order in which they are first cited."""

    def __init__(self) -> None:
        self.cited: list[str] = []

    def cite(self, source: str) -> str:
        """Return a mark such as ``[3]``. A source that is not among `WORKS` is listed as given."""
        known = (
            reference
            for key, reference in WORKS.items()
            if f"{source},".startswith((f"{key},", f"{key};"))
        )
        reference = next(known, source)
        if reference not in self.cited:
            self.cited.append(reference)
        return f"[{self.cited.index(reference) + 1}]"
