//! Every reason for which the account refuses. Wallets show these to people.

use starknet::account::Call;

// Transactions and outside execution
pub const BAD_SIGNATURE: felt252 = 'Guardian: bad signature';
pub const BAD_VERSION: felt252 = 'Guardian: only v3 transactions';
pub const PROTOCOL_ONLY: felt252 = 'Guardian: protocol calls only';
pub const OVER_FEE_BUDGET: felt252 = 'Guardian: over the fee budget';
pub const FROZEN: felt252 = 'Guardian: account is frozen';
pub const WRONG_CALLER: felt252 = 'Guardian: wrong caller';
pub const OUTSIDE_TIME_SPAN: felt252 = 'Guardian: outside its time span';
pub const NONCE_USED: felt252 = 'Guardian: nonce already used';

// The cap
pub const OVER_CAP: felt252 = 'Guardian: over the cap';
pub const SELECTOR_REFUSED: felt252 = 'Guardian: token call refused';
pub const ODD_CALLDATA: felt252 = 'Guardian: odd token calldata';
pub const UNLISTED_TOKEN: felt252 = 'Guardian: token is not listed';
pub const UNREADABLE_TOKEN: felt252 = 'Guardian: token is unreadable';
pub const REENTRY: felt252 = 'Guardian: no re-entry';
pub const EPOCH_ENDED: felt252 = 'Guardian: changed mid-call';
pub const ALLOWANCE_ROSE: felt252 = 'Guardian: allowance rose';
pub const APPROVAL_FAILED: felt252 = 'Guardian: approval failed';

// Listed calls. The call's contract and selector follow each of these.
pub const NOT_LISTED: felt252 = 'Guardian: call is not listed';
pub const WRONG_ARGUMENT: felt252 = 'Guardian: argument not allowed';
pub const LASTING_ALLOWANCE: felt252 = 'Guardian: lasting allowance';

// Authority
pub const NO_PARTIES: felt252 = 'Guardian: account has no keys';
pub const NEEDS_SIGNER: felt252 = 'Guardian: needs the signer';
pub const VOTE_EXPIRED: felt252 = 'Guardian: vote expired';
pub const VOTE_USED: felt252 = 'Guardian: vote already used';
pub const BAD_VOTE: felt252 = 'Guardian: bad vote';
pub const VOTES_UNSORTED: felt252 = 'Guardian: votes must ascend';
pub const UNKNOWN_KEY: felt252 = 'Guardian: unknown key';
pub const NEEDS_A_KEY: felt252 = 'Guardian: needs one key';
pub const NEEDS_OWNER: felt252 = 'Guardian: needs the owner';
pub const NEEDS_RECOVERY: felt252 = 'Guardian: needs recovery key';
pub const NEEDS_QUORUM: felt252 = 'Guardian: needs the quorum';
pub const NEEDS_TWO_PARTIES: felt252 = 'Guardian: needs two parties';
pub const OWNER_DISPLACED: felt252 = 'Guardian: owner was displaced';
pub const CANNOT_CANCEL: felt252 = 'Guardian: cannot cancel this';

// Actions
pub const NOT_FROZEN: felt252 = 'Guardian: not frozen';
pub const NO_RECOVERY_KEY: felt252 = 'Guardian: no recovery key';
pub const ALREADY_ROTATED: felt252 = 'Guardian: already rotated';
pub const NOT_GUARDED: felt252 = 'Guardian: token is not guarded';
pub const BAD_GRANT_EXPIRY: felt252 = 'Guardian: bad grant expiry';
pub const NO_ALLOWANCE: felt252 = 'Guardian: no such allowance';
pub const NO_LISTED_CALL: felt252 = 'Guardian: no such listed call';

// Proposals
pub const NO_PROPOSAL: felt252 = 'Guardian: no such proposal';
pub const TOO_EARLY: felt252 = 'Guardian: proposal is not ready';
pub const PROPOSAL_EXPIRED: felt252 = 'Guardian: proposal expired';
pub const BARRED: felt252 = 'Guardian: barred by the escape';

// Keys, policy and code
pub const BAD_KEY: felt252 = 'Guardian: not a public key';
pub const KEY_IN_USE: felt252 = 'Guardian: keys must differ';
pub const RECOVERY_IS_SIGNER: felt252 = 'Guardian: set an owner first';
pub const BAD_QUORUM: felt252 = 'Guardian: bad quorum';
pub const GUARDIANS_UNSORTED: felt252 = 'Guardian: keys must ascend';
pub const TOO_MANY: felt252 = 'Guardian: list is too long';
pub const BAD_CAP: felt252 = 'Guardian: bad cap';
pub const BAD_WINDOW: felt252 = 'Guardian: bad window';
pub const BAD_PERIOD: felt252 = 'Guardian: bad security period';
pub const BAD_FEE_BUDGET: felt252 = 'Guardian: bad fee budget';
pub const BAD_THRESHOLD: felt252 = 'Guardian: bad alert threshold';
pub const NO_WAY_BACK: felt252 = 'Guardian: class is older';
pub const NOT_AN_ACCOUNT: felt252 = 'Guardian: not an account class';
pub const BAD_LISTED_CALL: felt252 = 'Guardian: bad listed call';
pub const BAD_TRUSTED: felt252 = 'Guardian: bad trusted recipient';
pub const BAD_TOTAL: felt252 = 'Guardian: bad total';

/// An `assert` that names the call, so that a wallet can say which one was refused.
pub fn require_call(condition: bool, error: felt252, call: @Call) {
    if !condition {
        panic(array![error, (*call.to).into(), *call.selector]);
    }
}
