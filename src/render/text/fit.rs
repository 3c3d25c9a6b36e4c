//! Fits as text.
