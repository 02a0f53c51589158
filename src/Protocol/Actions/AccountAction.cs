using System.Text.Json.Serialization;
using Guardian.Protocol.Accounts;

namespace Guardian.Protocol.Actions;

/// <summary>Something that keys vote on. The contract carries out all but the last three.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(Freeze), "freeze")]
[JsonDerivedType(typeof(Unfreeze), "unfreeze")]
[JsonDerivedType(typeof(Rotate), "rotate")]
[JsonDerivedType(typeof(Grant), "grant")]
[JsonDerivedType(typeof(RunCalls), "run_calls")]
[JsonDerivedType(typeof(MakeChange), "make_change")]
[JsonDerivedType(typeof(Propose), "propose")]
[JsonDerivedType(typeof(CancelProposal), "cancel_proposal")]
[JsonDerivedType(typeof(RemoveCall), "remove_call")]
[JsonDerivedType(typeof(SignMessage), "sign_message")]
[JsonDerivedType(typeof(Confirm), "confirm")]
[JsonDerivedType(typeof(SetContact), "set_contact")]
public abstract record AccountAction
{
    private protected AccountAction() { }

    /// <summary>Whether it takes effect through a transaction.</summary>
    [JsonIgnore]
    public bool IsOnChain => this is not (SignMessage or Confirm or SetContact);

    /// <summary>Whether it can stop a thief, and so goes before other work.</summary>
    internal bool IsLock => this is Freeze or Rotate or CancelProposal;

    /// <summary>The change that it makes or proposes, if any.</summary>
    internal Change? ChangeOrNull => (this as MakeChange)?.Change ?? (this as Propose)?.Change;
}

/// <summary>Stops spending for one security period. Any one key.</summary>
public sealed record Freeze : AccountAction;

/// <summary>Two parties.</summary>
public sealed record Unfreeze : AccountAction;

/// <summary>Makes the recovery key the signer, and freezes. The quorum.</summary>
public sealed record Rotate : AccountAction;

/// <summary>Headroom on top of the cap, in place of the token's earlier grant. The quorum.</summary>
/// <param name="Amount">Below 2^128.</param>
/// <param name="Until">At most 24 hours after the grant lands.</param>
public sealed record Grant(Address Token, Amount Amount, DateTimeOffset Until) : AccountAction
{
    internal static readonly TimeSpan Longest = TimeSpan.FromHours(24);

    /// <summary>A grant that lasts this long from now, or as long as the contract allows.</summary>
    /// <exception cref="FormatException">The amount is too large.</exception>
    internal static Grant For(AccountState account, Address token, Amount amount, TimeSpan duration)
    {
        if (amount.High != 0)
            throw new FormatException("A grant is below 2^128 of the token's smallest unit.");

        // The last block is behind the clock, and the contract measures its 24 hours from a block.
        return new(token, amount, new[] { account.NowOrClock() + duration, account.Now + Longest }.Min());
    }
}

/// <summary>Runs exactly these calls from the account, past every cap. Two parties.</summary>
public sealed record RunCalls(IReadOnlyList<Call> Calls) : AccountAction;

/// <summary>Makes a change at once. Two parties.</summary>
public sealed record MakeChange(Change Change) : AccountAction;

/// <summary>Starts the security period of a change. Only the owner proposes anything but an owner key.</summary>
public sealed record Propose(Party Party, Change Change) : AccountAction;

/// <summary>Any one party; against the quorum, the owner needs a guardian beside it.</summary>
public sealed record CancelProposal(Party Party, Felt Id) : AccountAction;

/// <summary>
/// Takes every entry of an entry point off the policy's list at once. The signer's key, unless the account is frozen.
/// It starts no epoch.
/// </summary>
public sealed record RemoveCall(Address Contract, Felt Selector) : AccountAction;

/// <summary>Makes the account's signature on a message, such as a permit. Two parties.</summary>
/// <param name="TypedData">The SNIP-12 JSON that gives the hash. Guardians sign no hash that they cannot read.</param>
public sealed record SignMessage(Felt Hash, string? TypedData = null) : AccountAction;

/// <summary>"It was me", and nothing more. The ballot's salt names the block up to which it holds.</summary>
/// <param name="Proposal">A pending proposal that is the user's too, or zero. Nothing else confirms one.</param>
public sealed record Confirm(Felt Proposal) : AccountAction
{
    /// <summary>Of no proposal.</summary>
    public Confirm()
        : this(Felt.Zero) { }
}

/// <summary>Says where the user is reached. Of two, the one issued later holds.</summary>
public sealed record SetContact(Contact Contact, DateTimeOffset Issued) : AccountAction;
