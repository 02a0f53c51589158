using Guardian.Protocol.Votes;

namespace Guardian.Protocol.Keys;

/// <summary>
/// A kind of key that a guardian can have. The contract stores each guardian as one felt, so a kind must be able to
/// tell its own keys by that felt. A new kind is a folder beside this file, and a line in <see cref="KeyKinds.Known"/>.
/// </summary>
internal interface IKeyKind
{
    /// <summary>What a key of this kind starts with in text, such as "ethereum:".</summary>
    string Prefix { get; }

    /// <summary>Whether the key is of this kind. It may still be malformed.</summary>
    bool Owns(PublicKey key);

    /// <summary>Whether the contract would take this key as a guardian.</summary>
    bool IsValid(PublicKey key);

    /// <summary>Reads the text that follows the prefix.</summary>
    /// <exception cref="FormatException">It is not a valid key of this kind.</exception>
    PublicKey Parse(string text);

    /// <summary>The key as its holder knows it, without the prefix. <see cref="Parse"/> reads it back.</summary>
    string Format(PublicKey key);

    bool Verify(Vote vote, Felt ballotHash);

    VoteSubmission Submit(Vote vote, Ballot ballot);
}

/// <summary>How one vote reaches the contract.</summary>
/// <param name="Signature">The two felts that follow the key in the action's list of votes.</param>
/// <param name="Approval">For a proof that does not fit there: a call before the action's, in its transaction.</param>
internal sealed record VoteSubmission(Signature Signature, Call? Approval = null);
