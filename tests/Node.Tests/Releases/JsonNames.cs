using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Guardian.Grains.Notices;
using Guardian.Protocol;
using Guardian.Silo.Channels;

namespace Guardian.Node.Tests.Releases;

/// <summary>Lists every member, tag and enum value that a type's JSON can hold.</summary>
internal static class JsonNames
{
    public static IEnumerable<string> Of(string path, Type type, bool withRequired = false)
    {
        var info = ProtocolJson.Options.GetTypeInfo(type = Nullable.GetUnderlyingType(type) ?? type);
        if (type.IsEnum)
            return [$"{path} is a name", .. Values(type).Select(name => $"{path} = {name}")];
        if (info.PolymorphismOptions is { DerivedTypes: var kinds })
            return kinds.SelectMany(kind => Tagged($"{path}<{kind.TypeDiscriminator}>", kind.DerivedType));
        return info.Kind switch
        {
            JsonTypeInfoKind.Object => info
                .Properties.Where(member => member is not ({ Get: null } or { Set: null, AssociatedParameter: null }))
                .SelectMany(member => Member($"{path}.{member.Name}", member)),
            JsonTypeInfoKind.Enumerable => Of($"{path}[]", info.ElementType!, withRequired),
            JsonTypeInfoKind.Dictionary =>
            [
                .. Of($"{path} key", info.KeyType!),
                .. Of($"{path}[]", info.ElementType!, withRequired),
            ],
            _ => [$"{path} is {type.Name}"],
        };

        IEnumerable<string> Tagged(string path, Type type) => Of(path, type, withRequired).Prepend(path);

        IEnumerable<string> Member(string path, JsonPropertyInfo member) =>
            (
                member is { Name: "channel" } && member.DeclaringType == typeof(Notice)
                    ? Channels(path)
                    : Of(path, member.PropertyType, withRequired)
            ).Concat(withRequired && member.IsRequired ? [path + Compatibility.Required] : []);
    }

    /// <summary>A notice's channel is text, whose values are the names of the built-in channels.</summary>
    private static IEnumerable<string> Channels(string path) =>
        [$"{path} is a name", .. ChannelType.All.Select(type => $"{path} = \"{type.Unconfigured.Name}\"")];

    private static IEnumerable<string> Values(Type type) =>
        Enum.GetValues(type).Cast<object>().Select(value => JsonSerializer.Serialize(value, ProtocolJson.Options));
}
