using System.Text;
using System.Text.Json;
using Guardian.Starknet.Hashing;
using Guardian.Starknet.Json;

namespace Guardian.Starknet.Messages;

/// <summary>A message to sign off chain, in SNIP-12 revision 0 or 1, hashed as starknet.js hashes it.</summary>
internal sealed class TypedData
{
    public const int MaxBytes = 1 << 20;

    /// <summary>How deep the JSON may nest.</summary>
    public const int MaxDepth = 32;

    public const int MaxTypes = 128;

    /// <summary>How many fields or variants a type may have.</summary>
    public const int MaxMembers = 256;

    private const string DomainType = "StarknetDomain",
        Revision0DomainType = "StarkNetDomain";

    private static readonly Felt Prefix = Felt.FromShortString("StarkNet Message");

    private readonly TypeSet types;

    private TypedData(JsonField json)
    {
        var revision = json["domain"].Optional("revision");
        var number =
            revision is not { } given ? "0"
            : given.Kind == JsonValueKind.String ? given.Text()
            : given.Element.GetRawText();
        var isRevision0 =
            json["types"].Optional(Revision0DomainType) is not null
            && (number == "0" || json["types"].Optional(DomainType) is null);
        types = new TypeSet(json["types"], isRevision0);
        var domainType = isRevision0 ? Revision0DomainType : DomainType;
        if (types.Find(domainType) is null)
            throw json["types"].Error($"must declare {DomainType}");
        if (number != (isRevision0 ? "0" : "1"))
            throw json["domain"]
                ["revision"]
                .Unexpected(isRevision0 ? $"0 or absent, since {Revision0DomainType} means revision 0" : "1");

        PrimaryType = json["primaryType"].Text();
        if (types.Find(PrimaryType) is null)
            throw json["primaryType"].Unexpected("a declared type");

        var encoder = new ValueEncoder(types);
        DomainHash = encoder.Encode(domainType, json["domain"]);
        StructHash = encoder.Encode(PrimaryType, json["message"]);
    }

    public string PrimaryType { get; }

    public Felt DomainHash { get; }

    /// <summary>The hash of the message's own fields, without domain or account.</summary>
    public Felt StructHash { get; }

    /// <summary>Reads {types, primaryType, domain, message}. Values that no type names are not hashed.</summary>
    /// <exception cref="FormatException">It is malformed or past a limit; the message names the field.</exception>
    public static TypedData Parse(ReadOnlySpan<byte> utf8) =>
        utf8.Length <= MaxBytes
            ? new(JsonField.Parse(utf8, JsonField.Unambiguous with { MaxDepth = MaxDepth }))
            : throw new FormatException($"The typed data is larger than the limit of {MaxBytes >> 20} MiB.");

    /// <inheritdoc cref="Parse(ReadOnlySpan{byte})"/>
    public static TypedData Parse(string json) => Parse(Encoding.UTF8.GetBytes(json));

    /// <summary>Revision 1's hash to sign, for those who compute the two struct hashes without JSON.</summary>
    public static Felt MessageHash(Felt domainHash, Address account, Felt structHash) =>
        Poseidon.HashMany(Prefix, domainHash, account, structHash);

    /// <summary>The hash to sign for an account.</summary>
    public Felt MessageHash(Address account) => types.HashMany(Prefix, DomainHash, account, StructHash);

    /// <summary>The text whose sn_keccak is a type's hash, which a contract needs as a constant.</summary>
    public string EncodeType(string name) =>
        types.Find(name) is not null
            ? types.Encode(name)
            : throw new ArgumentException($"The type {Excerpt.Quote(name)} is not declared.", nameof(name));
}
