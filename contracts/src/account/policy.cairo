//! The policy in force.

use starknet::ContractAddress;
use super::errors;
use super::types::{Cap, DAY, FEE_UNIT, HOUR, MAX_CAP, Policy, WHOLE};

const MAX_TOKENS: u32 = 16;
const MAX_ANSWER_KEYS: u32 = 32;
/// A million STRK, which keeps the fees of one bucket within 40 bits.
const MAX_FEE_BUDGET: u128 = 1000000000000000000000000;

/// A cap and the window's length, stored together so that a transfer reads one slot for both.
#[derive(Copy, Drop)]
pub struct Rule {
    pub token: ContractAddress,
    pub share: u128,
    pub amount: u128,
    /// A quarter of the window.
    pub bucket_hours: u128,
    /// Zero when there is no total.
    pub weight: u128,
    /// Whether any recipient is trusted with the token.
    pub has_trusted: bool,
}

pub fn check(policy: Policy) {
    assert(policy.caps.len() <= MAX_TOKENS, errors::TOO_MANY);
    assert(policy.answer_keys.len() <= MAX_ANSWER_KEYS, errors::TOO_MANY);
    // Each quarter of the window is whole hours, since validation sees no finer time.
    let window = policy.window;
    assert(window != 0 && window <= 30 * DAY && window % (4 * HOUR) == 0, errors::BAD_WINDOW);
    let period = policy.security_period;
    assert(HOUR <= period && period <= 30 * DAY, errors::BAD_PERIOD);
    let budget = policy.fee_budget;
    assert(budget <= MAX_FEE_BUDGET && budget % FEE_UNIT == 0, errors::BAD_FEE_BUDGET);
    let watch = policy.watch;
    assert(1 <= watch.alert_share && watch.alert_share <= WHOLE, errors::BAD_THRESHOLD);
    assert(1 <= watch.drain_share && watch.drain_share <= WHOLE, errors::BAD_THRESHOLD);

    let mut caps = policy.caps;
    while let Option::Some(cap) = caps.pop_front() {
        let Cap { token, share, amount } = *cap;
        assert(token.into() != 0 && token != starknet::get_contract_address(), errors::BAD_CAP);
        assert(share <= WHOLE && amount <= MAX_CAP, errors::BAD_CAP);
        for later in caps {
            assert(*later.token != token, errors::BAD_CAP);
        };
    };
}

#[starknet::component]
pub mod PolicyComponent {
    use starknet::ContractAddress;
    use starknet::storage::{
        Map, StorageMapReadAccess, StorageMapWriteAccess, StoragePointerReadAccess,
        StoragePointerWriteAccess
    };
    use super::Rule;
    use super::super::status::StatusComponent::InternalTrait as StatusInternal;
    use super::super::status::StatusComponent;
    use super::super::stored;
    use super::super::types::{Cap, Extension, FEE_UNIT, HOUR, Policy, Trusted, Watch, Weight};

    /// The serialised trusted recipients start at this slot.
    const TRUSTED: felt252 = selector!("policy_trusted_recipients");
    const TWO: NonZero<u128> = 2;
    const TWO_8: NonZero<u128> = 0x100;
    const TWO_16: NonZero<u128> = 0x10000;

    #[storage]
    pub struct Storage {
        /// The low 128 bits are (amount * 2^16 + share) * 2^8 + bucket hours, as in the first
        /// class, and the rest weight * 2 + has_trusted. Zero means "not guarded".
        policy_rules: Map<ContractAddress, felt252>,
        policy_token_count: u32,
        policy_tokens: Map<u32, ContractAddress>,
        policy_answer_key_count: u32,
        policy_answer_keys: Map<u32, felt252>,
        policy_security_period: u64,
        policy_allow_unlisted: bool,
        policy_allow_permits: bool,
        policy_watch: Watch,
        policy_allow_logins: bool,
        policy_total: u128,
        policy_trusted_length: felt252,
        /// By token and recipient.
        policy_is_trusted: Map<(ContractAddress, felt252), bool>,
    }

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {}

    #[generate_trait]
    pub impl InternalImpl<
        TContractState,
        +HasComponent<TContractState>,
        +Drop<TContractState>,
        impl Status: StatusComponent::HasComponent<TContractState>,
    > of InternalTrait<TContractState> {
        /// The rule of a guarded token.
        fn rule(self: @ComponentState<TContractState>, token: ContractAddress) -> Option<Rule> {
            let packed = self.policy_rules.read(token);
            if packed == 0 {
                return Option::None;
            }
            let word: u256 = packed.into();
            let (cap, bucket_hours) = DivRem::div_rem(word.low, TWO_8);
            let (amount, share) = DivRem::div_rem(cap, TWO_16);
            let (weight, trusted) = DivRem::div_rem(word.high, TWO);
            let has_trusted = trusted != 0;
            Option::Some(Rule { token, share, amount, bucket_hours, weight, has_trusted })
        }

        fn rules(self: @ComponentState<TContractState>) -> Span<Rule> {
            let count = self.policy_token_count.read();
            let mut rules = array![];
            while rules.len() != count {
                rules.append(self.rule(self.policy_tokens.read(rules.len())).unwrap());
            };
            rules.span()
        }

        fn security_period(self: @ComponentState<TContractState>) -> u64 {
            self.policy_security_period.read()
        }

        fn allows_unlisted(self: @ComponentState<TContractState>) -> bool {
            self.policy_allow_unlisted.read()
        }

        fn allows_permits(self: @ComponentState<TContractState>) -> bool {
            self.policy_allow_permits.read()
        }

        fn allows_logins(self: @ComponentState<TContractState>) -> bool {
            self.policy_allow_logins.read()
        }

        fn total(self: @ComponentState<TContractState>) -> u128 {
            self.policy_total.read()
        }

        fn is_trusted(
            self: @ComponentState<TContractState>, token: ContractAddress, recipient: felt252
        ) -> bool {
            self.policy_is_trusted.read((token, recipient))
        }

        fn trusted(self: @ComponentState<TContractState>) -> Span<Trusted> {
            let mut felts = stored::read(TRUSTED, TRUSTED + self.policy_trusted_length.read());
            Serde::deserialize(ref felts).unwrap_or(array![].span())
        }

        /// In the order of the caps.
        fn weights(self: @ComponentState<TContractState>) -> Span<Weight> {
            let mut weights = array![];
            let rules = self.rules();
            for rule in rules {
                if *rule.weight != 0 {
                    weights.append(Weight { token: *rule.token, value: *rule.weight });
                }
            };
            weights.span()
        }

        fn get(self: @ComponentState<TContractState>) -> Policy {
            let count = self.policy_answer_key_count.read();
            let mut answer_keys = array![];
            while answer_keys.len() != count {
                answer_keys.append(self.policy_answer_keys.read(answer_keys.len()));
            };
            let mut caps = array![];
            let rules = self.rules();
            for rule in rules {
                let share = (*rule.share).try_into().unwrap();
                caps.append(Cap { token: *rule.token, share, amount: *rule.amount });
            };
            let status = get_dep_component!(self, Status).get();
            Policy {
                caps: caps.span(),
                window: status.window_hours * HOUR,
                security_period: self.security_period(),
                fee_budget: status.fee_budget.into() * FEE_UNIT,
                allow_unlisted: self.allows_unlisted(),
                allow_permits: self.allows_permits(),
                answer_keys: answer_keys.span(),
                watch: self.policy_watch.read(),
            }
        }

        /// Both have been checked. The listed calls are not kept here.
        fn set(ref self: ComponentState<TContractState>, policy: Policy, extension: Extension) {
            self.set_rules(policy.caps, (policy.window / HOUR / 4).into());
            let weights = extension.weights;
            for weight in weights {
                self.add_to_rule(*weight.token, (*weight.value).into() * 2);
            };
            self.policy_total.write(extension.total);
            self.policy_allow_logins.write(extension.allow_logins);
            self.set_trusted(extension.trusted);

            let mut count = 0;
            let answer_keys = policy.answer_keys;
            for key in answer_keys {
                self.policy_answer_keys.write(count, *key);
                count += 1;
            };
            self.policy_answer_key_count.write(count);
            self.policy_security_period.write(policy.security_period);
            self.policy_allow_unlisted.write(policy.allow_unlisted);
            self.policy_allow_permits.write(policy.allow_permits);
            self.policy_watch.write(policy.watch);

            let mut status = get_dep_component_mut!(ref self, Status);
            let fee_budget = (policy.fee_budget / FEE_UNIT).try_into().unwrap();
            status.set_limits(policy.window / HOUR, fee_budget);
        }

        fn set_trusted(ref self: ComponentState<TContractState>, trusted: Span<Trusted>) {
            self.mark_trusted(self.trusted(), false);
            self.mark_trusted(trusted, true);
            let mut felts = array![];
            // Nothing at all for an empty list, which spares most accounts a slot.
            if !trusted.is_empty() {
                trusted.serialize(ref felts);
            }
            stored::write(TRUSTED, felts.span());
            self.policy_trusted_length.write(felts.len().into());
        }

        fn mark_trusted(
            ref self: ComponentState<TContractState>, trusted: Span<Trusted>, is_trusted: bool
        ) {
            for recipient in trusted {
                let (address, tokens) = ((*recipient.address).into(), *recipient.tokens);
                for token in tokens {
                    self.policy_is_trusted.write((*token, address), is_trusted);
                    if is_trusted && !self.rule(*token).unwrap().has_trusted {
                        self.add_to_rule(*token, 1);
                    }
                };
            };
        }

        fn add_to_rule(
            ref self: ComponentState<TContractState>, token: ContractAddress, high: felt252
        ) {
            let packed = self.policy_rules.read(token);
            self.policy_rules.write(token, packed + high * 0x100000000000000000000000000000000);
        }

        fn set_rules(
            ref self: ComponentState<TContractState>, caps: Span<Cap>, bucket_hours: u128
        ) {
            let old = self.rules();
            for rule in old {
                self.policy_rules.write(*rule.token, 0);
            };
            let mut count = 0;
            for cap in caps {
                let packed = (*cap.amount * 0x10000 + (*cap.share).into()) * 0x100 + bucket_hours;
                self.policy_rules.write(*cap.token, packed.into());
                self.policy_tokens.write(count, *cap.token);
                count += 1;
            };
            self.policy_token_count.write(count);
        }
    }
}
