//! A vault for sandboxes, the demo and tests, with ERC-4626's entry points. One share is always worth one unit of the
//! asset, and shares are a token too.

#[starknet::contract]
mod Vault {
    use starknet::storage::Map;
    use starknet::syscalls::call_contract_syscall;
    use starknet::{ContractAddress, SyscallResultTrait, get_caller_address, get_contract_address};

    #[storage]
    struct Storage {
        asset: ContractAddress,
        shares: Map<ContractAddress, u256>,
        allowances: Map<(ContractAddress, ContractAddress), u256>,
    }

    #[constructor]
    fn constructor(ref self: ContractState, asset: ContractAddress) {
        self.asset.write(asset);
    }

    #[abi(per_item)]
    #[generate_trait]
    impl Erc4626 of Erc4626Trait {
        #[external(v0)]
        fn asset(self: @ContractState) -> ContractAddress {
            self.asset.read()
        }

        #[external(v0)]
        fn deposit(ref self: ContractState, assets: u256, receiver: ContractAddress) -> u256 {
            let (from, to) = (get_caller_address().into(), get_contract_address().into());
            self.call_asset(selector!("transfer_from"), array![from, to, assets.low.into(), assets.high.into()]);
            self.shares.write(receiver, self.shares.read(receiver) + assets);
            assets
        }

        /// Pays whom the caller names, and no token leaves the caller's own account.
        #[external(v0)]
        fn redeem(ref self: ContractState, shares: u256, receiver: ContractAddress, owner: ContractAddress) -> u256 {
            self.take_shares(owner, shares);
            self.call_asset(selector!("transfer"), array![receiver.into(), shares.low.into(), shares.high.into()]);
            shares
        }

        #[external(v0)]
        fn balance_of(self: @ContractState, account: ContractAddress) -> u256 {
            self.shares.read(account)
        }

        #[external(v0)]
        fn allowance(self: @ContractState, owner: ContractAddress, spender: ContractAddress) -> u256 {
            self.allowances.read((owner, spender))
        }

        #[external(v0)]
        fn approve(ref self: ContractState, spender: ContractAddress, amount: u256) -> bool {
            self.allowances.write((get_caller_address(), spender), amount);
            true
        }

        #[external(v0)]
        fn transfer(ref self: ContractState, recipient: ContractAddress, amount: u256) -> bool {
            self.transfer_from(get_caller_address(), recipient, amount)
        }

        #[external(v0)]
        fn transfer_from(
            ref self: ContractState, sender: ContractAddress, recipient: ContractAddress, amount: u256
        ) -> bool {
            self.take_shares(sender, amount);
            self.shares.write(recipient, self.shares.read(recipient) + amount);
            true
        }
    }

    #[generate_trait]
    impl Ledger of LedgerTrait {
        fn take_shares(ref self: ContractState, owner: ContractAddress, amount: u256) {
            let caller = get_caller_address();
            if caller != owner {
                let allowed = self.allowances.read((owner, caller));
                assert(allowed >= amount, 'Vault: insufficient allowance');
                self.allowances.write((owner, caller), allowed - amount);
            }
            let held = self.shares.read(owner);
            assert(held >= amount, 'Vault: insufficient shares');
            self.shares.write(owner, held - amount);
        }

        fn call_asset(self: @ContractState, selector: felt252, calldata: Array<felt252>) {
            call_contract_syscall(self.asset.read(), selector, calldata.span()).unwrap_syscall();
        }
    }
}
