using Guardian.Protocol.Accounts;
using Guardian.Protocol.Keys.Stark;
using Guardian.Protocol.Words;

namespace Guardian.Protocol.Input;

/// <summary>Keys, addresses, hashes and parties that the user typed.</summary>
internal static class Identifiers
{
    /// <summary>A Stark key. A guardian's may be of another kind, and is read by <see cref="Keys.KeyKinds"/>.</summary>
    public static PublicKey Key(string text) => StarkKeyKind.Instance.Parse(text);

    /// <summary>A key, or zero for "none".</summary>
    public static PublicKey KeyOrNone(string text) =>
        text.Equals("none", StringComparison.OrdinalIgnoreCase) ? PublicKey.Zero : Key(text);

    public static Address Address(string text) =>
        Starknet.Address.Parse(AddressChecksum.Require(text)) is { IsZero: false } address
            ? address
            : throw new FormatException("Zero is nobody's address.");

    public static Felt Hash(string text) =>
        text.StartsWith("0x", StringComparison.OrdinalIgnoreCase) && Felt.TryParse(text, out var hash) && !hash.IsZero
            ? hash
            : throw new FormatException($"{Wording.Quote(text)} is not a hash: expected a felt in 0x hex, not zero.");

    public static Party Party(string text) =>
        Spelling.Fold(text) switch
        {
            "OWNER" => Protocol.Accounts.Party.Owner,
            "RECOVERY" => Protocol.Accounts.Party.Recovery,
            "QUORUM" or "GUARDIANS" => Protocol.Accounts.Party.Quorum,
            _ => throw new FormatException($"{Wording.Quote(text)} is not owner, recovery or quorum."),
        };
}
