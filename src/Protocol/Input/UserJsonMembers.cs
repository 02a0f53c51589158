namespace Guardian.Protocol.Input;

/// <summary>Reads the members of an object that a person wrote.</summary>
internal static class UserJsonMembers
{
    /// <summary>A value under one key or the other, but not both. Null under neither.</summary>
    public static T? Either<T>(
        this Dictionary<string, UserJson> members,
        string key,
        Func<string, T> parse,
        string otherKey,
        Func<string, T> parseOther
    )
        where T : struct
    {
        var (first, other) = (members.GetValueOrDefault(key), members.GetValueOrDefault(otherKey));
        return first is not null && other is not null
            ? throw first.Error($"This is given twice, also as '{otherKey}'.")
            : first?.Read(parse) ?? other?.Read(parseOther);
    }
}
