using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Guardian.Starknet.Hashing;
using Guardian.Starknet.Json;

namespace Guardian.Starknet.Transactions;

/// <summary>Where a transaction's nonce or fee balance is published. Starknet accepts only L1.</summary>
internal enum DataAvailability
{
    L1,
    L2,
}

/// <summary>
/// A version 3 transaction, whose JSON is the RPC form. Its lists compare by reference: to tell whether two are the
/// same, compare their hashes.
/// </summary>
[JsonConverter(typeof(TransactionConverter<Transaction>))]
internal abstract record Transaction
{
    internal static readonly Felt QueryVersion = Felt.FromLimbs(3, 0, 1, 0);

    private protected Transaction() { }

    /// <summary>The account that validates the transaction and pays for it.</summary>
    public abstract Address Account { get; }

    public Felt Nonce { get; init; }

    public ResourceBounds Bounds { get; init; }

    /// <summary>Extra fri for each unit of L2 gas.</summary>
    public ulong Tip { get; init; }

    public IReadOnlyList<Felt> Signature { get; init; } = [];

    public IReadOnlyList<Felt> PaymasterData { get; init; } = [];

    public DataAvailability NonceMode { get; init; }

    public DataAvailability FeeMode { get; init; }

    /// <summary>Whether it has the version for estimates, which no sequencer accepts.</summary>
    public bool IsQuery { get; init; }

    /// <summary>Whether it is of the kind from before Starknet 0.13.4, whose hash leaves out L1 data gas.</summary>
    public bool HasTwoBounds { get; init; }

    /// <summary>3, or 2^128 + 3 for a query.</summary>
    public Felt Version => IsQuery ? QueryVersion : 3;

    /// <summary>The most that it can cost, in fri.</summary>
    public Amount MaxFee => Bounds.MaxFee(Tip);

    /// <summary>Reads the RPC form, bare or as a whole reply.</summary>
    /// <exception cref="FormatException">It is not a version 3 transaction; the message names the field.</exception>
    public static Transaction Parse(ReadOnlySpan<byte> utf8) =>
        TransactionJson.Read(JsonField.Parse(utf8, JsonField.Unambiguous).Result());

    /// <summary>Reads the RPC form, as it is sent or as a Starknet node returns it.</summary>
    /// <exception cref="FormatException">It is not a version 3 transaction; the message names the field.</exception>
    public static Transaction FromJson(JsonElement json) => TransactionJson.Read(new JsonField(json));

    /// <summary>
    /// Whether it was hashed with two bounds, although it may be shown with three. Nodes show an old transaction with
    /// an l1_data_gas of zero, which a new one may have too. But a new one cannot run without L2 gas, and an old one
    /// never had any. Only estimates are sent with no bounds at all.
    /// </summary>
    public bool PredatesDataGas() =>
        HasTwoBounds
        || (!IsQuery && Bounds is { L1Gas.MaxAmount: > 0, L2Gas.MaxAmount: 0 } && Bounds.L1DataGas == default);

    /// <summary>The RPC form.</summary>
    public JsonObject ToJson() => TransactionJson.Write(this);

    /// <summary>The transaction's hash on a chain, which is what its account signs.</summary>
    public abstract Felt Hash(Felt chainId);

    private protected Felt Hash(string prefix, Felt chainId, params ReadOnlySpan<Felt> particulars)
    {
        ReadOnlySpan<Felt> fee =
        [
            Tip,
            Pack("L1_GAS", Bounds.L1Gas),
            Pack("L2_GAS", Bounds.L2Gas),
            Pack("L1_DATA", Bounds.L1DataGas),
        ];
        ReadOnlySpan<Felt> fields =
        [
            Felt.FromShortString(prefix),
            Version,
            Account,
            Poseidon.HashMany(HasTwoBounds ? fee[..^1] : fee),
            Poseidon.HashMany(PaymasterData),
            chainId,
            Nonce,
            ((ulong)NonceMode << 32) | (uint)FeeMode,
            .. particulars,
        ];
        return Poseidon.HashMany(fields);
    }

    private static Felt Pack(string resource, ResourceBound bound) =>
        Felt.FromLimbs(
            (ulong)bound.MaxPricePerUnit,
            (ulong)(bound.MaxPricePerUnit >> 64),
            bound.MaxAmount,
            Felt.FromShortString(resource).ToUInt64()
        );
}
