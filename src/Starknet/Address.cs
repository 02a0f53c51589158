using System.Text.Json.Serialization;
using Guardian.Starknet.Json;

namespace Guardian.Starknet;

/// <summary>
/// Where a contract or account lives. It wraps any felt, since an event may name any as a party; parsing, which is for
/// what people type, also checks the range.
/// </summary>
[JsonConverter(typeof(AddressConverter))]
public readonly record struct Address(Felt Value) : IComparable<Address>
{
    public static Address Zero => default;

    public bool IsZero => Value.IsZero;

    /// <summary>Whether it is below 2^251, as a contract requires of an argument that is an address.</summary>
    internal bool IsInRange => Value.Canonical.IsBelow2To251;

    public static implicit operator Felt(Address address) => address.Value;

    public static bool operator <(Address a, Address b) => a.Value < b.Value;

    public static bool operator >(Address a, Address b) => a.Value > b.Value;

    public static bool operator <=(Address a, Address b) => a.Value <= b.Value;

    public static bool operator >=(Address a, Address b) => a.Value >= b.Value;

    public int CompareTo(Address other) => Value.CompareTo(other.Value);

    public override string ToString() => Value.ToString();

    /// <exception cref="FormatException">The text is not 0x hex below 2^251.</exception>
    public static Address Parse(ReadOnlySpan<char> text) =>
        TryParse(text, out var address)
            ? address
            : throw new FormatException($"{Excerpt.Quote(text)} is not an address: expected 0x hex below 2^251.");

    /// <summary>Reads 0x hex below 2^251.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out Address address)
    {
        var valid = Felt.TryParseHex(text, out var value) && new Address(value).IsInRange;
        address = valid ? new(value) : default;
        return valid;
    }
}
