//! SNIP-6: the entry points that the protocol calls, and message signatures.

use starknet::account::Call;
use super::types::{Guardians, Policy, Tail};

#[starknet::interface]
pub trait ITransactions<TContractState> {
    /// Requires the signer's `[r, s]`, an account that is not frozen, and room in the fee budget,
    /// to which it charges the transaction's maximum fee. So do the two below. Failing that,
    /// this one takes the recovery key's `[r, s]` on exactly one action, from that key's own budget.
    fn __validate__(ref self: TContractState, calls: Array<Call>) -> felt252;
    fn __validate_declare__(ref self: TContractState, class_hash: felt252) -> felt252;
    fn __validate_deploy__(
        ref self: TContractState,
        class_hash: felt252,
        contract_address_salt: felt252,
        owner: felt252,
        recovery: felt252,
        guardians: Guardians,
        policy: Policy,
        tail: Tail,
    ) -> felt252;

    /// Runs the calls within the caps. Emits `Spent` for each amount that it counts.
    fn __execute__(ref self: TContractState, calls: Array<Call>) -> Array<Span<felt252>>;

    /// `VALID` for the signer's `[r, s]` where the policy allows permits, or allows logins and no
    /// contract is asking; and for a serialised `Authorization` in which two parties sign the
    /// action that wraps `hash`. Else, and whenever the account is frozen, zero.
    fn is_valid_signature(
        self: @TContractState, hash: felt252, signature: Array<felt252>
    ) -> felt252;
    /// The same, for the libraries that know only this spelling.
    fn isValidSignature(self: @TContractState, hash: felt252, signature: Array<felt252>) -> felt252;
}

#[starknet::component]
pub mod TransactionsComponent {
    use starknet::account::Call;
    use starknet::{
        ExecutionInfo, VALIDATED, get_block_timestamp, get_caller_address, get_execution_info
    };
    use super::super::actions::is_action;
    use super::super::any_calls::AnyCallsComponent;
    use super::super::call_list::CallListComponent;
    use super::super::fees::FeesComponent::InternalTrait as FeesInternal;
    use super::super::fees::{FeesComponent, max_fee};
    use super::super::lasting::LastingComponent;
    use super::super::limiter::LimiterComponent::InternalTrait as LimiterInternal;
    use super::super::limiter::LimiterComponent;
    use super::super::listed_calls::ListedCallsComponent;
    use super::super::lock::LockComponent;
    use super::super::parties::PartiesComponent::InternalTrait as PartiesInternal;
    use super::super::parties::{PartiesComponent, TallyTrait};
    use super::super::policy::PolicyComponent::InternalTrait as PolicyInternal;
    use super::super::policy::PolicyComponent;
    use super::super::spending::SpendingComponent;
    use super::super::status::StatusComponent::InternalTrait as StatusInternal;
    use super::super::status::{StatusComponent, StatusTrait};
    use super::super::types::{Guardians, Policy, Tail};
    use super::super::window::WindowComponent;
    use super::super::{errors, hashing};

    /// Nodes run this version for estimates, and never put it in a block.
    const QUERY_VERSION: felt252 = 0x100000000000000000000000000000003;

    #[storage]
    pub struct Storage {}

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {}

    #[embeddable_as(TransactionsImpl)]
    impl Transactions<
        TContractState,
        +HasComponent<TContractState>,
        +Drop<TContractState>,
        impl Status: StatusComponent::HasComponent<TContractState>,
        impl Parties: PartiesComponent::HasComponent<TContractState>,
        impl Policies: PolicyComponent::HasComponent<TContractState>,
        impl Limiter: LimiterComponent::HasComponent<TContractState>,
        +FeesComponent::HasComponent<TContractState>,
        +WindowComponent::HasComponent<TContractState>,
        +AnyCallsComponent::HasComponent<TContractState>,
        +ListedCallsComponent::HasComponent<TContractState>,
        +SpendingComponent::HasComponent<TContractState>,
        +CallListComponent::HasComponent<TContractState>,
        +LastingComponent::HasComponent<TContractState>,
        +LockComponent::HasComponent<TContractState>,
    > of super::ITransactions<ComponentState<TContractState>> {
        fn __validate__(ref self: ComponentState<TContractState>, calls: Array<Call>) -> felt252 {
            self.validate(calls.span())
        }

        fn __validate_declare__(
            ref self: ComponentState<TContractState>, class_hash: felt252
        ) -> felt252 {
            self.validate(array![].span())
        }

        fn __validate_deploy__(
            ref self: ComponentState<TContractState>,
            class_hash: felt252,
            contract_address_salt: felt252,
            owner: felt252,
            recovery: felt252,
            guardians: Guardians,
            policy: Policy,
            tail: Tail,
        ) -> felt252 {
            self.validate(array![].span())
        }

        fn __execute__(
            ref self: ComponentState<TContractState>, calls: Array<Call>
        ) -> Array<Span<felt252>> {
            let info = protocol_call();
            let mut limiter = get_dep_component_mut!(ref self, Limiter);
            let now = info.block_info.unbox().block_timestamp;
            limiter.run(calls.span(), info.contract_address, now, was_held: false)
        }

        fn is_valid_signature(
            self: @ComponentState<TContractState>, hash: felt252, signature: Array<felt252>
        ) -> felt252 {
            if get_dep_component!(self, Status).get().is_frozen(get_block_timestamp()) {
                return 0;
            }
            let parties = get_dep_component!(self, Parties);
            let mut signature = signature.span();
            let valid = if signature.len() == 2 {
                // A login is checked by a call from outside the chain, and a permit by a contract.
                let policy = get_dep_component!(self, Policies);
                let is_login = get_caller_address().into() == 0 && policy.allows_logins();
                (is_login || policy.allows_permits()) && parties.signer_signed(hash, signature)
            } else if let Option::Some(authorization) = Serde::deserialize(ref signature) {
                match parties.count(hashing::sign_message(hash), authorization) {
                    Result::Ok(tally) => signature.is_empty() && tally.has_two_parties(),
                    Result::Err(_) => false,
                }
            } else {
                false
            };
            if valid {
                VALIDATED
            } else {
                0
            }
        }

        fn isValidSignature(
            self: @ComponentState<TContractState>, hash: felt252, signature: Array<felt252>
        ) -> felt252 {
            Self::is_valid_signature(self, hash, signature)
        }
    }

    #[generate_trait]
    impl InternalImpl<
        TContractState,
        +HasComponent<TContractState>,
        +Drop<TContractState>,
        impl Status: StatusComponent::HasComponent<TContractState>,
        impl Parties: PartiesComponent::HasComponent<TContractState>,
        impl Fees: FeesComponent::HasComponent<TContractState>,
    > of InternalTrait<TContractState> {
        fn validate(ref self: ComponentState<TContractState>, calls: Span<Call>) -> felt252 {
            let info = protocol_call();
            let transaction = info.tx_info.unbox();
            let parties = get_dep_component!(@self, Parties);
            if !parties.signer_signed(transaction.transaction_hash, transaction.signature) {
                return self.validate_recovery(calls, errors::BAD_SIGNATURE);
            }
            let now = info.block_info.unbox().block_timestamp;
            let status = get_dep_component!(@self, Status).get();
            if status.is_frozen(now) {
                return self.validate_recovery(calls, errors::FROZEN);
            }
            let mut fees = get_dep_component_mut!(ref self, Fees);
            let fee = max_fee(transaction.resource_bounds, transaction.tip);
            if !fees.charge(fee, status, now) {
                return self.validate_recovery(calls, errors::OVER_FEE_BUDGET);
            }
            VALIDATED
        }

        /// Lets a user with no other account pay for their own defence. `error` is why the
        /// transaction does not pass as the signer's.
        fn validate_recovery(
            ref self: ComponentState<TContractState>, calls: Span<Call>, error: felt252
        ) -> felt252 {
            let info = get_execution_info().unbox();
            let transaction = info.tx_info.unbox();
            assert(calls.len() == 1, error);
            assert(*calls[0].to == info.contract_address && is_action(*calls[0].selector), error);
            let parties = get_dep_component!(@self, Parties);
            assert(
                parties.recovery_signed(transaction.transaction_hash, transaction.signature), error
            );
            let now = info.block_info.unbox().block_timestamp;
            let mut fees = get_dep_component_mut!(ref self, Fees);
            let fee = max_fee(transaction.resource_bounds, transaction.tip);
            assert(fees.charge_recovery(fee, now), errors::OVER_FEE_BUDGET);
            VALIDATED
        }
    }

    /// Version 0 skips validation and still has no caller; before version 3 there are no resource
    /// bounds to charge.
    #[inline(always)]
    fn protocol_call() -> ExecutionInfo {
        let info = get_execution_info().unbox();
        assert(info.caller_address.into() == 0, errors::PROTOCOL_ONLY);
        let version = info.tx_info.unbox().version;
        assert(version == 3 || version == QUERY_VERSION, errors::BAD_VERSION);
        info
    }
}
