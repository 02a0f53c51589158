//! An ERC-20 for sandboxes and tests, with the entry points and events of STRK. Anyone can mint it.

#[starknet::contract]
mod Token {
    use starknet::storage::Map;
    use starknet::{ContractAddress, get_caller_address};

    mod errors {
        pub const INSUFFICIENT_BALANCE: felt252 = 'ERC20: insufficient balance';
        pub const INSUFFICIENT_ALLOWANCE: felt252 = 'ERC20: insufficient allowance';
        pub const TRANSFER_FROM_ZERO: felt252 = 'ERC20: transfer from 0';
        pub const TRANSFER_TO_ZERO: felt252 = 'ERC20: transfer to 0';
        pub const APPROVE_TO_ZERO: felt252 = 'ERC20: approve to 0';
        pub const MINT_TO_ZERO: felt252 = 'ERC20: mint to 0';
    }

    // Named as in STRK, so that a balance sits at the same storage address on every chain.
    #[storage]
    struct Storage {
        ERC20_name: felt252,
        ERC20_symbol: felt252,
        ERC20_decimals: u8,
        ERC20_total_supply: u256,
        ERC20_balances: Map<ContractAddress, u256>,
        ERC20_allowances: Map<(ContractAddress, ContractAddress), u256>,
    }

    #[event]
    #[derive(Drop, starknet::Event)]
    enum Event {
        Transfer: Transfer,
        Approval: Approval,
    }

    #[derive(Drop, starknet::Event)]
    struct Transfer {
        #[key]
        from: ContractAddress,
        #[key]
        to: ContractAddress,
        value: u256,
    }

    #[derive(Drop, starknet::Event)]
    struct Approval {
        #[key]
        owner: ContractAddress,
        #[key]
        spender: ContractAddress,
        value: u256,
    }

    #[constructor]
    fn constructor(ref self: ContractState, name: felt252, symbol: felt252, decimals: u8) {
        self.ERC20_name.write(name);
        self.ERC20_symbol.write(symbol);
        self.ERC20_decimals.write(decimals);
    }

    #[abi(per_item)]
    #[generate_trait]
    impl Erc20 of Erc20Trait {
        #[external(v0)]
        fn name(self: @ContractState) -> felt252 {
            self.ERC20_name.read()
        }

        #[external(v0)]
        fn symbol(self: @ContractState) -> felt252 {
            self.ERC20_symbol.read()
        }

        #[external(v0)]
        fn decimals(self: @ContractState) -> u8 {
            self.ERC20_decimals.read()
        }

        #[external(v0)]
        fn total_supply(self: @ContractState) -> u256 {
            self.ERC20_total_supply.read()
        }

        #[external(v0)]
        fn balance_of(self: @ContractState, account: ContractAddress) -> u256 {
            self.ERC20_balances.read(account)
        }

        #[external(v0)]
        fn allowance(self: @ContractState, owner: ContractAddress, spender: ContractAddress) -> u256 {
            self.ERC20_allowances.read((owner, spender))
        }

        #[external(v0)]
        fn transfer(ref self: ContractState, recipient: ContractAddress, amount: u256) -> bool {
            self.move_tokens(get_caller_address(), recipient, amount);
            true
        }

        #[external(v0)]
        fn transfer_from(
            ref self: ContractState, sender: ContractAddress, recipient: ContractAddress, amount: u256
        ) -> bool {
            self.lower_allowance(sender, get_caller_address(), amount);
            self.move_tokens(sender, recipient, amount);
            true
        }

        #[external(v0)]
        fn approve(ref self: ContractState, spender: ContractAddress, amount: u256) -> bool {
            self.set_allowance(get_caller_address(), spender, amount);
            true
        }

        #[external(v0)]
        fn increase_allowance(ref self: ContractState, spender: ContractAddress, added_value: u256) -> bool {
            self.approve(spender, self.allowance(get_caller_address(), spender) + added_value)
        }

        #[external(v0)]
        fn decrease_allowance(ref self: ContractState, spender: ContractAddress, subtracted_value: u256) -> bool {
            self.lower_allowance(get_caller_address(), spender, subtracted_value);
            true
        }

        /// For sandboxes only: anyone may mint any amount, so this token must never stand for value.
        #[external(v0)]
        fn mint(ref self: ContractState, recipient: ContractAddress, amount: u256) {
            assert(recipient.is_non_zero(), errors::MINT_TO_ZERO);
            self.ERC20_total_supply.write(self.total_supply() + amount);
            self.ERC20_balances.write(recipient, self.balance_of(recipient) + amount);
            self.emit(Transfer { from: Zeroable::zero(), to: recipient, value: amount });
        }
    }

    /// STRK answers to these spellings too, so a guard has to be tested against them.
    #[abi(per_item)]
    #[generate_trait]
    impl CamelCase of CamelCaseTrait {
        #[external(v0)]
        fn totalSupply(self: @ContractState) -> u256 {
            self.total_supply()
        }

        #[external(v0)]
        fn balanceOf(self: @ContractState, account: ContractAddress) -> u256 {
            self.balance_of(account)
        }

        #[external(v0)]
        fn transferFrom(
            ref self: ContractState, sender: ContractAddress, recipient: ContractAddress, amount: u256
        ) -> bool {
            self.transfer_from(sender, recipient, amount)
        }

        #[external(v0)]
        fn increaseAllowance(ref self: ContractState, spender: ContractAddress, addedValue: u256) -> bool {
            self.increase_allowance(spender, addedValue)
        }

        #[external(v0)]
        fn decreaseAllowance(ref self: ContractState, spender: ContractAddress, subtractedValue: u256) -> bool {
            self.decrease_allowance(spender, subtractedValue)
        }
    }

    #[generate_trait]
    impl Ledger of LedgerTrait {
        fn move_tokens(ref self: ContractState, from: ContractAddress, to: ContractAddress, value: u256) {
            assert(from.is_non_zero(), errors::TRANSFER_FROM_ZERO);
            assert(to.is_non_zero(), errors::TRANSFER_TO_ZERO);
            let balance = self.balance_of(from);
            assert(balance >= value, errors::INSUFFICIENT_BALANCE);
            self.ERC20_balances.write(from, balance - value);
            self.ERC20_balances.write(to, self.balance_of(to) + value);
            self.emit(Transfer { from, to, value });
        }

        fn lower_allowance(ref self: ContractState, owner: ContractAddress, spender: ContractAddress, amount: u256) {
            let allowed = self.allowance(owner, spender);
            assert(allowed >= amount, errors::INSUFFICIENT_ALLOWANCE);
            // The largest allowance means "unlimited", and is never used up.
            if allowed != core::num::traits::Bounded::MAX {
                self.set_allowance(owner, spender, allowed - amount);
            }
        }

        fn set_allowance(ref self: ContractState, owner: ContractAddress, spender: ContractAddress, value: u256) {
            assert(spender.is_non_zero(), errors::APPROVE_TO_ZERO);
            self.ERC20_allowances.write((owner, spender), value);
            self.emit(Approval { owner, spender, value });
        }
    }
}
