//! Counts an amount of a guarded token against the caps, and reports it.

use starknet::ContractAddress;

/// What one transaction or outside execution reads once.
#[derive(Copy, Drop)]
pub struct Context {
    pub account: ContractAddress,
    pub now: u64,
    /// False only when it is known that there is no lasting allowance.
    pub may_have_lasting: bool,
}

#[starknet::component]
pub mod SpendingComponent {
    use core::internal::revoke_ap_tracking;
    use starknet::syscalls::emit_event_syscall;
    use starknet::{ContractAddress, SyscallResultTrait};
    use super::Context;
    use super::super::policy::PolicyComponent::InternalTrait as PolicyInternal;
    use super::super::policy::{PolicyComponent, Rule};
    use super::super::status::StatusComponent;
    use super::super::window::WindowComponent::InternalTrait as WindowInternal;
    use super::super::window::WindowComponent;
    use super::super::{errors, tokens};

    #[storage]
    pub struct Storage {}

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {
        Spent: Spent,
        SentToTrusted: SentToTrusted,
    }

    /// The signer moved or promised `amount`. `EpochStarted` names the signer, since reading it
    /// here would add to the fee of every transfer.
    #[derive(Drop, starknet::Event)]
    pub struct Spent {
        pub token: ContractAddress,
        pub amount: u128,
    }

    /// A transfer that no cap counts.
    #[derive(Drop, starknet::Event)]
    pub struct SentToTrusted {
        pub token: ContractAddress,
        pub recipient: felt252,
        pub amount: u256,
    }

    #[generate_trait]
    pub impl InternalImpl<
        TContractState,
        +HasComponent<TContractState>,
        +Drop<TContractState>,
        +StatusComponent::HasComponent<TContractState>,
        impl Policies: PolicyComponent::HasComponent<TContractState>,
        impl Window: WindowComponent::HasComponent<TContractState>,
    > of InternalTrait<TContractState> {
        /// Counts a plain transfer, unless its recipient is trusted with the token.
        #[inline(always)]
        fn count_transfer(
            ref self: ComponentState<TContractState>,
            rule: Rule,
            recipient: felt252,
            amount: u256,
            context: Context,
        ) {
            if !rule.has_trusted || !self.report_trusted(rule.token, recipient, amount) {
                self.count(rule, amount, context);
            }
        }

        /// To be called before the amount leaves, so a token that calls back finds it counted.
        #[inline(always)]
        fn count(
            ref self: ComponentState<TContractState>, rule: Rule, amount: u256, context: Context
        ) {
            self.charge(rule, amount, balance_for_share(rule, context), context.now);
        }

        /// `balance` is the one before the amount left.
        fn charge(
            ref self: ComponentState<TContractState>,
            rule: Rule,
            amount: u256,
            balance: u256,
            now: u64,
        ) {
            assert(amount.high == 0, errors::OVER_CAP);
            if amount.low == 0 {
                return;
            }
            // `self.emit` would copy the widest of all the account's events, in every transfer.
            let data = array![rule.token.into(), amount.low.into()];
            emit_event_syscall(array![selector!("Spent")].span(), data.span()).unwrap_syscall();
            let mut window = get_dep_component_mut!(ref self, Window);
            window.charge(rule, amount.low, balance, now);
        }

        fn report_trusted(
            ref self: ComponentState<TContractState>,
            token: ContractAddress,
            recipient: felt252,
            amount: u256,
        ) -> bool {
            // The compiler pads every branch to the longest unless told not to, and the padding is
            // billed. So each function that a plain transfer may skip starts with this line.
            revoke_ap_tracking();
            let trusted = get_dep_component!(@self, Policies).is_trusted(token, recipient);
            if trusted {
                self.emit(SentToTrusted { token, recipient, amount });
            }
            trusted
        }
    }

    /// Zero, with nothing read, for a cap that is only an amount.
    #[inline(always)]
    pub fn balance_for_share(rule: Rule, context: Context) -> u256 {
        if rule.share == 0 {
            0
        } else {
            tokens::balance(rule.token, context.account).expect(errors::UNREADABLE_TOKEN)
        }
    }
}
