"""Li, Rajagopalan and Clifford, IEEE Trans. Biomed. Eng. 61(6), 2014: VF and VT by an SVM."""
