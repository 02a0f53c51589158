using Guardian.Starknet.Json;
using Guardian.Starknet.Transactions;

namespace Guardian.Starknet.Chain;

/// <summary>What transactions of every type and version that a Starknet node may show have in common.</summary>
/// <param name="Type">INVOKE, DECLARE, DEPLOY_ACCOUNT, DEPLOY or L1_HANDLER, or one that a later Starknet adds.</param>
/// <param name="Sender">The account that sent an invoke or a declare. With SNIP-9, tokens may leave another.</param>
/// <param name="Calldata">That of an invoke or an L1 handler, else empty.</param>
internal sealed record ChainTransaction(
    Felt Hash,
    string Type,
    Felt Version,
    Address? Sender,
    Felt? Nonce,
    IReadOnlyList<Felt> Calldata
)
{
    /// <summary>What a version 3 transaction offers to pay. Null for any other, or when it cannot be read.</summary>
    public (ResourceBounds Bounds, ulong Tip)? Offer { get; init; }

    internal static ChainTransaction Read(JsonField json, Felt hash)
    {
        var type = json["type"].Text();

        // A version 0 invoke names its account as the contract that it calls.
        var sender = json.Optional("sender_address") ?? (type == "INVOKE" ? json.Optional("contract_address") : null);
        return new(
            hash,
            type,
            json.Optional("version")?.Felt() ?? Felt.Zero,
            sender?.Address(),
            json.Optional("nonce")?.Felt(),
            json.Optional("calldata")?.Felts() ?? []
        )
        {
            Offer = ReadOffer(json),
        };
    }

    private static (ResourceBounds, ulong)? ReadOffer(JsonField json)
    {
        try
        {
            return json.Optional("resource_bounds") is { } bounds
                ? (TransactionJson.ReadBounds(bounds), json["tip"].Hex64())
                : null;
        }
        catch (FormatException)
        {
            return null;
        }
    }
}
