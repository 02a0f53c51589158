// Each module is one contract and is compiled alone, so none may refer to another.

mod deployer;
mod simple_account;
mod token;
