//! From failure records to a lifetime law: estimators and fits.
