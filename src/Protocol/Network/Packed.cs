using System.Text.Json;
using System.Text.RegularExpressions;

namespace Guardian.Protocol.Network;

/// <summary>An argument of no fixed size, as JSON that is parsed only once its sender has been admitted.</summary>
[GenerateSerializer]
[Immutable]
[Alias("packed`1")]
internal sealed record Packed<T>([property: Id(0)] byte[] Json)
{
    public T Unpack() => Packed.Parse<T>(Json);
}

internal static partial class Packed
{
    public const int MaxBytes = 192 << 10;

    public static GuardianException TooLarge() =>
        new(GuardianError.TooLarge, $"A request's body holds at most {MaxBytes >> 10} KiB.");

    public static Packed<T> Of<T>(T value)
    {
        try
        {
            var json = JsonSerializer.SerializeToUtf8Bytes(value, ProtocolJson.Options);
            return json.Length <= MaxBytes ? new(json) : throw TooLarge();
        }
        catch (Exception error) when (error is JsonException or NotSupportedException)
        {
            throw Malformed(error.Message);
        }
    }

    public static T Parse<T>(ReadOnlySpan<byte> json)
    {
        try
        {
            return json.Length > MaxBytes
                ? throw TooLarge()
                : JsonSerializer.Deserialize<T>(json, ProtocolJson.Options) ?? throw Malformed("It is null.");
        }
        catch (Exception error) when (error is JsonException or NotSupportedException or FormatException)
        {
            throw Malformed(error.Message);
        }
    }

    private static GuardianException Malformed(string why) =>
        new(GuardianError.BadRequest, $"The body is not what this call takes: {TypeName().Replace(why, Plain)}");

    // The reader's messages name .NET types, which mean nothing to a backend in another language.
    private static string Plain(Match name) => name.Groups["target"].Success ? "is not of the right kind." : "";

    [GeneratedRegex(@"(?<target>could not be converted to \S+)|( for| on)? type '[^']*'")]
    private static partial Regex TypeName();
}
