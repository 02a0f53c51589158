//! Contracts that only tests use. Each child is one contract.

mod probe;
mod probe_account;
