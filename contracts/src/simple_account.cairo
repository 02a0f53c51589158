//! An account with one key and no limits, which pays fees in the sandbox and in tests.

#[starknet::contract(account)]
mod SimpleAccount {
    use core::ecdsa::check_ecdsa_signature;
    use starknet::account::Call;
    use starknet::syscalls::call_contract_syscall;
    use starknet::{SyscallResultTrait, VALIDATED, get_caller_address, get_tx_info};

    const SNIP5_ID: felt252 = 0x3f918d17e5ee77373b56385708f855659a07f75997f365cf87748628532a055;
    const SNIP6_ID: felt252 = 0x2ceccef7f994940b3962a6c67e0ba4fcd37df7d131417c604f91e03caecc1cd;
    const VERSION: felt252 = 3;
    const QUERY_VERSION: felt252 = 0x100000000000000000000000000000003;

    mod errors {
        pub const INVALID_CALLER: felt252 = 'Account: invalid caller';
        pub const INVALID_SIGNATURE: felt252 = 'Account: invalid signature';
        pub const INVALID_VERSION: felt252 = 'Account: invalid tx version';
    }

    #[storage]
    struct Storage {
        public_key: felt252,
    }

    #[constructor]
    fn constructor(ref self: ContractState, public_key: felt252) {
        self.public_key.write(public_key);
    }

    #[abi(per_item)]
    #[generate_trait]
    impl Account of AccountTrait {
        #[external(v0)]
        fn __execute__(ref self: ContractState, calls: Array<Call>) -> Array<Span<felt252>> {
            // Only the protocol calls from address zero, and only it has run validation first.
            assert(get_caller_address().is_zero(), errors::INVALID_CALLER);
            let version = get_tx_info().unbox().version;
            assert(version == VERSION || version == QUERY_VERSION, errors::INVALID_VERSION);

            let mut results = array![];
            for call in calls {
                results.append(call_contract_syscall(call.to, call.selector, call.calldata).unwrap_syscall());
            };
            results
        }

        #[external(v0)]
        fn __validate__(self: @ContractState, calls: Array<Call>) -> felt252 {
            self.validate_transaction()
        }

        #[external(v0)]
        fn __validate_declare__(self: @ContractState, class_hash: felt252) -> felt252 {
            self.validate_transaction()
        }

        #[external(v0)]
        fn __validate_deploy__(
            self: @ContractState, class_hash: felt252, contract_address_salt: felt252, public_key: felt252
        ) -> felt252 {
            self.validate_transaction()
        }

        #[external(v0)]
        fn is_valid_signature(self: @ContractState, hash: felt252, signature: Array<felt252>) -> felt252 {
            if self.is_signed(hash, signature.span()) {
                VALIDATED
            } else {
                0
            }
        }

        #[external(v0)]
        fn supports_interface(self: @ContractState, interface_id: felt252) -> bool {
            interface_id == SNIP5_ID || interface_id == SNIP6_ID
        }

        #[external(v0)]
        fn get_public_key(self: @ContractState) -> felt252 {
            self.public_key.read()
        }
    }

    #[generate_trait]
    impl Signatures of SignaturesTrait {
        fn validate_transaction(self: @ContractState) -> felt252 {
            let transaction = get_tx_info().unbox();
            assert(self.is_signed(transaction.transaction_hash, transaction.signature), errors::INVALID_SIGNATURE);
            VALIDATED
        }

        fn is_signed(self: @ContractState, hash: felt252, signature: Span<felt252>) -> bool {
            signature.len() == 2 && check_ecdsa_signature(hash, self.public_key.read(), *signature[0], *signature[1])
        }
    }
}
