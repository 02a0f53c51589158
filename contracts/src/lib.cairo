// Each module is one contract and is compiled alone, so none may refer to another.

mod account;
mod deployer;
mod fixtures;
mod simple_account;
mod token;
mod vault;
