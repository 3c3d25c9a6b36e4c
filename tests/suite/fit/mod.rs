//! Estimators and fits.
