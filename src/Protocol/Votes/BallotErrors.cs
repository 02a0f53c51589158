using System.Text.Json;
using System.Text.RegularExpressions;
using Guardian.Protocol.Input;
using Guardian.Protocol.Words;

namespace Guardian.Protocol.Votes;

/// <summary>Says what is wrong with a ballot file. The serializer's own messages name .NET's types.</summary>
internal static partial class BallotErrors
{
    public static string Explain(JsonException error)
    {
        if (error.InnerException is JsonException)
            return UserJson.Explain(error);

        var place = error.Path is ['$', '.', .. var path] ? Wording.Quote(path) : "the file";
        var cause = error.Message.Split(" Path:")[0];
        bool Says(string words) => cause.Contains(words, StringComparison.OrdinalIgnoreCase);

        var problem =
            Missing().Match(cause) is { Success: true } missing ? $"{place} lacks {missing.Groups[1].Value}."
            : Says("could not be mapped") ? $"{place} is not part of a ballot."
            : Says("duplicate") ? $"{place} is given twice."
            : UnknownType().Match(cause) is { Success: true } type
                ? $"{place} has the unknown type {Wording.Quote(type.Groups[1].Value)}."
            : Says("discriminator") || Says("metadata") ? $"{place} has no 'type' that this version knows."
            : Says("allow null") ? $"{place} must not be null."
            : Says("depth") ? "it is nested too deeply."
            : Says("could not be converted") ? $"{place} has a value of the wrong kind."
            : $"{place} is wrong. {cause[..Math.Min(cause.Length, 300)]}";
        return $"It is not a ballot. On line {error.LineNumber + 1}, {problem}";
    }

    [GeneratedRegex(@"missing required properties including: (.*)\.$")]
    private static partial Regex Missing();

    [GeneratedRegex("unrecognized type discriminator id '(.*)'")]
    private static partial Regex UnknownType();
}
