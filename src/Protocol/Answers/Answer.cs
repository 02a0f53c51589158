using Guardian.Protocol.Accounts;
using Guardian.Protocol.Votes;

namespace Guardian.Protocol.Answers;

/// <summary>
/// The user's word to the guardians: an answer key's signature on the very hash that they are to sign.
/// </summary>
public sealed record Answer(PublicKey Key, Signature Signature)
{
    public static Answer Sign(Ballot ballot, PrivateKey answerKey) =>
        new(answerKey.PublicKey, answerKey.Sign(ballot.Hash()));

    /// <summary>Why this is not the user's answer to the ballot with that hash; null when it is.</summary>
    internal string? Fault(AccountState account, Felt ballotHash) =>
        !account.Policy.AnswerKeys.Contains(AnswerKeys.Hash(Key)) ? "The answer's key is not in the account's policy."
        : account.PartyOf(Key) is not null ? "The answer's key is also a party's key, so it proves nothing."
        : !Key.Verify(ballotHash, Signature) ? "The answer is not a signature on this ballot."
        : null;
}
