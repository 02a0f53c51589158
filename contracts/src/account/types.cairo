//! The values that cross the account's interface.

use starknet::{ClassHash, ContractAddress};

pub const HOUR: u64 = 3600;
pub const DAY: u64 = 86400;
/// 100 %, in basis points.
pub const WHOLE: u16 = 10000;
/// The highest cap, 2^104 - 1. A cap that is only a share has it as its amount.
pub const MAX_CAP: u128 = 0xffffffffffffffffffffffffff;
/// Fees are counted in millionths of a STRK, so that a whole window fits one storage slot.
pub const FEE_UNIT: u128 = 1000000000000;

#[derive(Copy, Drop, PartialEq, Serde)]
pub enum Party {
    Owner,
    Recovery,
    Quorum,
}

#[generate_trait]
pub impl PartyImpl of PartyTrait {
    /// The party as signed messages spell it.
    fn name(self: Party) -> felt252 {
        match self {
            Party::Owner => 'owner',
            Party::Recovery => 'recovery key',
            Party::Quorum => 'quorum',
        }
    }
}

#[derive(Copy, Drop, Serde)]
pub struct Guardians {
    pub quorum: u32,
    /// In ascending order.
    pub keys: Span<felt252>,
}

/// What may leave of one token in a window: the lower of `amount` and `share`.
#[derive(Copy, Drop, Serde)]
pub struct Cap {
    pub token: ContractAddress,
    /// In basis points of the balance; zero when only the amount holds.
    pub share: u16,
    pub amount: u128,
}

/// How guardians are to watch the account. The account only keeps it, for each of them to read.
#[derive(Copy, Drop, Serde, starknet::Store)]
pub struct Watch {
    /// The part of a cap or of the fee budget, in basis points, at which the user is asked.
    pub alert_share: u16,
    /// The part of a balance, in basis points, that may leave in a week before the user is asked.
    pub drain_share: u16,
    pub act_on_silence: bool,
}

#[derive(Copy, Drop, Serde)]
pub struct Policy {
    pub caps: Span<Cap>,
    /// In seconds.
    pub window: u64,
    /// In seconds.
    pub security_period: u64,
    /// In fri, for one window.
    pub fee_budget: u128,
    pub allow_unlisted: bool,
    pub allow_permits: bool,
    /// Hashes of the keys with which the user answers guardians.
    pub answer_keys: Span<felt252>,
    pub watch: Watch,
}

/// A felt of calldata that must have this value.
#[derive(Copy, Drop, Serde)]
pub struct Pin {
    pub offset: u32,
    pub value: felt252,
}

/// A call that the signer may make. An entry point may have several, of which one must fit.
#[derive(Copy, Drop, Serde)]
pub struct ListedCall {
    pub contract: ContractAddress,
    pub selector: felt252,
    /// The offsets of the felts of calldata that must be the account's own address.
    pub self_at: Span<u32>,
    pub pins: Span<Pin>,
    /// The guarded tokens that it takes with no allowance, whose balances are read around it.
    pub takes: Span<ContractAddress>,
}

/// A recipient whom plain transfers of these guarded tokens reach with no cap.
#[derive(Copy, Drop, Serde)]
pub struct Trusted {
    pub address: ContractAddress,
    pub tokens: Span<ContractAddress>,
}

#[derive(Copy, Drop, Serde)]
pub struct Weight {
    pub token: ContractAddress,
    /// What 10^18 of the token's smallest unit count as, in the total's unit.
    pub value: u128,
}

/// The settings that the first class lacks. They are apart from `Policy`, whose calldata and
/// ballot are released.
#[derive(Copy, Drop, Serde)]
pub struct Extension {
    /// Whether every call to another contract must be among `calls`.
    pub lists_calls: bool,
    pub calls: Span<ListedCall>,
    pub trusted: Span<Trusted>,
    /// The cap over all tokens.
    pub total: u128,
    /// One for each guarded token, or none when there is no total.
    pub weights: Span<Weight>,
    pub allow_logins: bool,
}

/// The constructor's last argument, which the first class's calldata leaves out altogether.
#[derive(Copy, Drop)]
pub struct Tail {
    pub extension: Option<Extension>,
}

impl TailSerde of Serde<Tail> {
    fn serialize(self: @Tail, ref output: Array<felt252>) {
        self.extension.serialize(ref output);
    }

    fn deserialize(ref serialized: Span<felt252>) -> Option<Tail> {
        if serialized.is_empty() {
            return Option::Some(Tail { extension: Option::None });
        }
        Option::Some(Tail { extension: Serde::deserialize(ref serialized)? })
    }
}

#[derive(Copy, Drop, PartialEq, Serde, starknet::Store)]
pub struct Allowance {
    pub token: ContractAddress,
    pub spender: felt252,
}

/// What two parties can set at once, and one party only after the security period.
#[derive(Copy, Drop, Serde)]
pub enum Change {
    OwnerKey: felt252,
    RecoveryKey: felt252,
    Guardians: Guardians,
    Policy: Policy,
    Code: ClassHash,
}

#[derive(Copy, Drop, Serde)]
pub struct Proposal {
    pub party: Party,
    /// The hash of the message that proposed it.
    pub id: felt252,
    pub ready_at: u64,
    pub expires_at: u64,
    pub change: Change,
}

/// One key's signature on an action's hash.
#[derive(Copy, Drop, Serde)]
pub struct Vote {
    pub key: felt252,
    pub r: felt252,
    pub s: felt252,
}

#[derive(Copy, Drop, Serde)]
pub struct Authorization {
    pub salt: felt252,
    /// The last second at which the votes count.
    pub expiry: u64,
    /// In ascending order of key.
    pub votes: Span<Vote>,
}

/// Where one token stands against its cap.
#[derive(Copy, Drop, Serde)]
pub struct Headroom {
    pub token: ContractAddress,
    /// Zero when the token cannot be read.
    pub balance: u256,
    pub cap: u128,
    pub spent: u128,
    /// When the oldest part of `spent` stops counting; zero when nothing counts.
    pub returns_at: u64,
    pub grant: u128,
    pub grant_until: u64,
    pub total: Option<TotalHeadroom>,
}

/// Where all tokens together stand against the total.
#[derive(Copy, Drop, Serde)]
pub struct TotalHeadroom {
    pub cap: u128,
    pub spent: u128,
    pub returns_at: u64,
    /// What is left of it, as an amount of the token that was asked about.
    pub room: u128,
}

pub fn contains(mut list: Span<felt252>, item: felt252) -> bool {
    match list.pop_front() {
        Option::Some(first) => *first == item || contains(list, item),
        Option::None => false,
    }
}

pub fn add_once(ref list: Array<felt252>, item: felt252) {
    if !contains(list.span(), item) {
        list.append(item);
    }
}
