"""Liu, Cheng and Lin 2013: marking beats with an SVM and classing them with SoNFIN."""
