//! The signer's calls under a policy that lists them. An allowance ends with its transaction, and
//! counts for what was pulled through it, whatever came back in.

use starknet::ContractAddress;
use super::policy::Rule;

/// An allowance that the running transaction gave.
#[derive(Copy, Drop)]
pub struct OpenAllowance {
    token: ContractAddress,
    spender: felt252,
    /// None on a token that has no cap, where nothing is counted.
    rule: Option<Box<Rule>>,
    /// What was left of it when it was last counted.
    left: u128,
    /// The balance when it was given, of which a share is taken.
    balance: u256,
}

#[starknet::component]
pub mod ListedCallsComponent {
    use core::cmp::min;
    use starknet::ContractAddress;
    use starknet::account::Call;
    use super::OpenAllowance;
    use super::super::call_list::CallListComponent::InternalTrait as CallListInternal;
    use super::super::call_list::CallListComponent;
    use super::super::lasting::LastingComponent::InternalTrait as LastingInternal;
    use super::super::lasting::LastingComponent;
    use super::super::policy::PolicyComponent::InternalTrait as PolicyInternal;
    use super::super::policy::{PolicyComponent, Rule};
    use super::super::spending::SpendingComponent::{
        InternalTrait as SpendingInternal, balance_for_share
    };
    use super::super::spending::{Context, SpendingComponent};
    use super::super::status::StatusComponent;
    use super::super::tokens::Effect;
    use super::super::types::add_once;
    use super::super::window::WindowComponent;
    use super::super::{errors, tokens};

    /// The most that is passed on, 2^126. Many tokens never lower an allowance that they take for
    /// unlimited, and what was pulled through it could not be told.
    const MAX_ALLOWANCE: u128 = 0x40000000000000000000000000000000;

    #[storage]
    pub struct Storage {}

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {}

    #[generate_trait]
    pub impl InternalImpl<
        TContractState,
        +HasComponent<TContractState>,
        +Drop<TContractState>,
        +StatusComponent::HasComponent<TContractState>,
        +WindowComponent::HasComponent<TContractState>,
        impl Policies: PolicyComponent::HasComponent<TContractState>,
        impl Spending: SpendingComponent::HasComponent<TContractState>,
        impl CallList: CallListComponent::HasComponent<TContractState>,
        impl Lasting: LastingComponent::HasComponent<TContractState>,
    > of InternalTrait<TContractState> {
        /// Runs a call to a guarded token that is no transfer.
        fn run_on_token(
            ref self: ComponentState<TContractState>,
            call: @Call,
            rule: Rule,
            effect: Effect,
            context: Context,
            ref open: Array<OpenAllowance>,
        ) -> Span<felt252> {
            let (spender, amount) = match effect {
                Effect::Approve(arguments) => arguments,
                Effect::Increase(arguments) => arguments,
                Effect::Decrease(arguments) => arguments,
                Effect::Unknown => { return self.run_listed(call, false, context, ref open); },
                _ => { return tokens::run(call); },
            };
            if context.may_have_lasting && self.ends_lasting(call, spender) {
                return tokens::approve(*call.to, spender, 0);
            }

            // What was pulled so far could not be told once the allowance has changed.
            let mut left = 0;
            let mut earlier = open.span();
            open = array![];
            while let Option::Some(allowance) = earlier.pop_front() {
                if *allowance.token == rule.token && *allowance.spender == spender {
                    left = self.count_pull(*allowance, context);
                } else {
                    open.append(*allowance);
                }
            };

            let amount = if amount.high == 0 {
                min(amount.low, MAX_ALLOWANCE)
            } else {
                MAX_ALLOWANCE
            };
            // Always as an `approve`, so that an older allowance is replaced and never added to.
            let left = match effect {
                Effect::Increase(_) => min(left + amount, MAX_ALLOWANCE),
                Effect::Decrease(_) => left - min(left, amount),
                _ => amount,
            };
            if left != 0 {
                let (token, balance) = (rule.token, balance_for_share(rule, context));
                let rule = Option::Some(BoxTrait::new(rule));
                open.append(OpenAllowance { token, spender, rule, left, balance });
            }
            tokens::approve(rule.token, spender, left)
        }

        /// Runs a call to a contract that is no guarded token.
        fn run_on_other(
            ref self: ComponentState<TContractState>,
            call: @Call,
            context: Context,
            ref open: Array<OpenAllowance>,
        ) -> Span<felt252> {
            if let Option::Some(spender) = tokens::raised_spender(call) {
                if self.ends_lasting(call, spender) {
                    return tokens::approve(*call.to, spender, 0);
                }
                let (token, rule) = (*call.to, Option::None);
                open.append(OpenAllowance { token, spender, rule, left: 0, balance: 0 });
            }
            let is_free = tokens::moves_assets(*call.selector)
                && get_dep_component!(@self, Policies).allows_unlisted();
            self.run_listed(call, is_free, context, ref open)
        }

        /// Counts what was pulled through each allowance, and takes back the rest.
        fn close(
            ref self: ComponentState<TContractState>, open: Span<OpenAllowance>, context: Context
        ) {
            for allowance in open {
                let OpenAllowance { token, spender, rule, .. } = *allowance;
                let is_left = match rule {
                    Option::Some(_) => self.count_pull(*allowance, context) != 0,
                    // An NFT has no allowance to read, and approve(spender, 0) would give one away.
                    Option::None => tokens::has_allowance(token, context.account, spender),
                };
                if is_left {
                    tokens::approve(token, spender, 0);
                }
            };
        }

        /// `is_free` is for a call that needs no entry.
        fn run_listed(
            ref self: ComponentState<TContractState>,
            call: @Call,
            is_free: bool,
            context: Context,
            ref open: Array<OpenAllowance>,
        ) -> Span<felt252> {
            let mut watched = array![];
            if !is_free {
                get_dep_component!(@self, CallList).require(call, context.account, ref watched);
            }
            if watched.is_empty() && !context.may_have_lasting {
                return tokens::run(call);
            }
            let lasting = get_dep_component!(@self, Lasting).all();
            for allowance in lasting {
                // The call could order a pull that comes after the transaction, uncounted.
                let is_spender = *allowance.spender == (*call.to).into();
                errors::require_call(!is_spender, errors::LASTING_ALLOWANCE, call);
                add_once(ref watched, (*allowance.token).into());
            };
            self.run_watching(call, watched.span(), context, ref open)
        }

        /// Reads each watched token that has a cap before and after the call, and counts its fall.
        fn run_watching(
            ref self: ComponentState<TContractState>,
            call: @Call,
            mut watched: Span<felt252>,
            context: Context,
            ref open: Array<OpenAllowance>,
        ) -> Span<felt252> {
            let token: ContractAddress = match watched.pop_front() {
                Option::Some(token) => (*token).try_into().unwrap(),
                Option::None => { return tokens::run(call); },
            };
            let rule = match get_dep_component!(@self, Policies).rule(token) {
                Option::Some(rule) => rule,
                Option::None => { return self.run_watching(call, watched, context, ref open); },
            };
            self.count_pulls(token, context, ref open);
            let before = tokens::balance(token, context.account);
            let result = self.run_watching(call, watched, context, ref open);
            let pulled = self.count_pulls(token, context, ref open);
            let fall = tokens::fall(token, context.account, before);
            let mut spending = get_dep_component_mut!(ref self, Spending);
            let uncounted = fall - min(fall, pulled.into());
            spending.charge(rule, uncounted, before.unwrap_or(0), context.now);
            result
        }

        /// Counts what was pulled of a token since it was last counted, and returns that.
        fn count_pulls(
            ref self: ComponentState<TContractState>,
            token: ContractAddress,
            context: Context,
            ref open: Array<OpenAllowance>,
        ) -> u128 {
            let mut pulled = 0;
            let mut earlier = open.span();
            open = array![];
            while let Option::Some(allowance) = earlier.pop_front() {
                let mut allowance = *allowance;
                if allowance.token == token {
                    let left = self.count_pull(allowance, context);
                    pulled += allowance.left - left;
                    allowance.left = left;
                }
                open.append(allowance);
            };
            pulled
        }

        /// Returns what is left of the allowance.
        fn count_pull(
            ref self: ComponentState<TContractState>, allowance: OpenAllowance, context: Context
        ) -> u128 {
            let OpenAllowance { token, spender, rule, left: was, balance } = allowance;
            let left = tokens::allowance(token, context.account, spender)
                .expect(errors::UNREADABLE_TOKEN);
            // A permit can raise it, and so hide a pull.
            assert(left.high == 0 && left.low <= was, errors::ALLOWANCE_ROSE);
            let rule = rule.unwrap().unbox();
            let mut spending = get_dep_component_mut!(ref self, Spending);
            spending.charge(rule, (was - left.low).into(), balance, context.now);
            left.low
        }

        /// Whether the call changes a lasting allowance, which the signer may only set to zero.
        fn ends_lasting(
            ref self: ComponentState<TContractState>, call: @Call, spender: felt252
        ) -> bool {
            let mut lasting = get_dep_component_mut!(ref self, Lasting);
            if !lasting.has(*call.to, spender) {
                return false;
            }
            let (_, amount) = tokens::address_and_amount(*call.calldata);
            let is_end = *call.selector == selector!("approve") && amount == 0;
            errors::require_call(is_end, errors::LASTING_ALLOWANCE, call);
            lasting.forget(*call.to, spender);
            true
        }
    }
}
