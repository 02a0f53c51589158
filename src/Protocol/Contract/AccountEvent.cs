using System.Collections.Frozen;
using System.Text.Json.Serialization;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Hashing;

namespace Guardian.Protocol.Contract;

/// <summary>What an account emits. Only the emitter's address says whether it is a Guardian account.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(Spent), "spent")]
[JsonDerivedType(typeof(SentToTrusted), "sent_to_trusted")]
[JsonDerivedType(typeof(CallRemoved), "call_removed")]
[JsonDerivedType(typeof(Authorized), "authorized")]
[JsonDerivedType(typeof(EpochStarted), "epoch_started")]
[JsonDerivedType(typeof(Frozen), "frozen")]
[JsonDerivedType(typeof(Unfrozen), "unfrozen")]
[JsonDerivedType(typeof(Rotated), "rotated")]
[JsonDerivedType(typeof(Granted), "granted")]
[JsonDerivedType(typeof(AllowanceRevoked), "allowance_revoked")]
[JsonDerivedType(typeof(Proposed), "proposed")]
[JsonDerivedType(typeof(Canceled), "canceled")]
[JsonDerivedType(typeof(SignerEscaped), "signer_escaped")]
[JsonDerivedType(typeof(Changed), "changed")]
internal abstract record AccountEvent
{
    // Each reader takes the event's keys after the selector, and then its data.
    private static readonly FrozenDictionary<Felt, Func<FeltReader, AccountEvent>> Readers = new Dictionary<
        string,
        Func<FeltReader, AccountEvent>
    >
    {
        ["Spent"] = r => new Spent(r.Address(), r.U128()),
        ["SentToTrusted"] = r => new SentToTrusted(r.Address(), r.Address(), r.U256()),
        ["CallRemoved"] = r => new CallRemoved(r.Address(), r.Felt()),
        ["Authorized"] = r => new Authorized(r.Felt(), r.List(r.Key)),
        ["EpochStarted"] = r => new EpochStarted(r.Number(), r.Key()),
        ["Frozen"] = r => new Frozen(r.Time()),
        ["Unfrozen"] = _ => new Unfrozen(),
        ["Rotated"] = r => new Rotated(r.Key(), r.Key()),
        ["Granted"] = r => new Granted(r.Address(), r.U128(), r.Time()),
        ["AllowanceRevoked"] = r => new AllowanceRevoked(r.Address(), r.Address()),
        ["SignerEscapeTriggered"] = r => new Proposed(r.Felt(), r.Party(), new NewOwnerKey(r.Key()), r.Time()),
        ["ChangeProposed"] = r => new Proposed(r.Felt(), Party.Owner, ReadyAt: r.Time(), Change: r.Change())
        {
            ExtensionHash = r.ExtensionHash(),
        },
        ["EscapeCanceled"] = r => new Canceled(r.Felt(), r.Party()),
        ["ChangeCanceled"] = r => new Canceled(r.Felt(), r.Party()),
        ["SignerEscaped"] = r => new SignerEscaped(r.Felt(), r.Party(), r.Key()),
        ["Changed"] = r => new Changed(r.Felt(), r.Change()) { ExtensionHash = r.ExtensionHash() },
    }.ToFrozenDictionary(reader => Keccak.Selector(reader.Key), reader => reader.Value);

    /// <summary>Null for an event of another name or shape.</summary>
    public static AccountEvent? Read(Event emitted)
    {
        if (emitted.Keys.Count == 0 || !Readers.TryGetValue(emitted.Keys[0], out var read))
            return null;
        try
        {
            return read(new([.. emitted.Keys.Skip(1), .. emitted.Data]));
        }
        catch (FormatException)
        {
            return null;
        }
    }

    public sealed record Spent(Address Token, Amount Amount) : AccountEvent;

    /// <summary>A transfer that no cap counts.</summary>
    public sealed record SentToTrusted(Address Token, Address Recipient, Amount Amount) : AccountEvent;

    /// <summary>The policy has changed, though no epoch starts.</summary>
    public sealed record CallRemoved(Address Contract, Felt Selector) : AccountEvent;

    public sealed record Authorized(Felt Hash, IReadOnlyList<PublicKey> Signers) : AccountEvent;

    public sealed record EpochStarted(ulong Epoch, PublicKey Signer) : AccountEvent;

    public sealed record Frozen(DateTimeOffset Until) : AccountEvent;

    public sealed record Unfrozen : AccountEvent;

    public sealed record Rotated(PublicKey Displaced, PublicKey Signer) : AccountEvent;

    public sealed record Granted(Address Token, Amount Amount, DateTimeOffset Until) : AccountEvent;

    public sealed record AllowanceRevoked(Address Token, Address Spender) : AccountEvent;

    public sealed record Proposed(Felt Id, Party Party, Change Change, DateTimeOffset ReadyAt) : AccountEvent
    {
        /// <inheritdoc cref="Changed.ExtensionHash"/>
        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public Felt? ExtensionHash { get; init; }
    }

    public sealed record Canceled(Felt Id, Party Party) : AccountEvent;

    public sealed record SignerEscaped(Felt Id, Party Party, PublicKey NewKey) : AccountEvent;

    public sealed record Changed(Felt Id, Change Change) : AccountEvent
    {
        /// <summary>
        /// Set when the change is a policy that replaces the extension too. That may be too long for an event, so the
        /// change here lacks it, and only the account's state has the whole. This is the Poseidon hash of its felts.
        /// </summary>
        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public Felt? ExtensionHash { get; init; }
    }
}
