//! The sandbox's Universal Deployer: the interface, event and address rule of the one on Starknet.

#[starknet::contract]
mod Deployer {
    use core::pedersen::pedersen;
    use starknet::syscalls::deploy_syscall;
    use starknet::{ClassHash, ContractAddress, SyscallResultTrait, get_caller_address};

    #[storage]
    struct Storage {}

    #[event]
    #[derive(Drop, starknet::Event)]
    enum Event {
        ContractDeployed: ContractDeployed,
    }

    #[derive(Drop, starknet::Event)]
    struct ContractDeployed {
        address: ContractAddress,
        deployer: ContractAddress,
        not_from_zero: bool,
        class_hash: ClassHash,
        calldata: Span<felt252>,
        salt: felt252,
    }

    /// With `not_from_zero` the address depends on the caller, so nobody else can take it. Without, it is the address
    /// that a deploy-account transaction would give.
    #[external(v0)]
    fn deploy_contract(
        ref self: ContractState, class_hash: ClassHash, salt: felt252, not_from_zero: bool, calldata: Span<felt252>
    ) -> ContractAddress {
        let deployer = get_caller_address();
        let address_salt = if not_from_zero {
            pedersen(deployer.into(), salt)
        } else {
            salt
        };
        let (address, _) = deploy_syscall(class_hash, address_salt, calldata, !not_from_zero).unwrap_syscall();
        self.emit(ContractDeployed { address, deployer, not_from_zero, class_hash, calldata, salt });
        address
    }
}
