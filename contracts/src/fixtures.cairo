//! Contracts that only tests use. Each child is one contract.

mod nft;
mod odd_token;
mod probe;
mod probe_account;
mod puppet;
