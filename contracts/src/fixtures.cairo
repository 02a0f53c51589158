//! Contracts that only tests use. Each child is one contract.

mod bridge;
mod exchange;
mod lying_token;
mod nft;
mod odd_token;
mod probe;
mod probe_account;
mod puppet;
mod staking_pool;
