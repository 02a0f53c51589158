using System.Reflection;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Serialization;
using Orleans.Serialization.TypeSystem;

namespace Guardian.Node.Tests.Releases;

/// <summary>
/// Released clients call today's silos, and silos of two versions call each other during an upgrade. Orleans sends
/// aliases, arguments by position, and the .NET name of each value that it writes as JSON.
/// </summary>
public sealed class GrainCallTests
{
    private const string FileName = "grain-calls.txt";

    [Theory, OnEveryVersion]
    public async Task Every_grain_call_keeps_its_aliases_its_types_names_and_their_members(string version)
    {
        await using var services = new ServiceCollection()
            .AddSerializer(serializer => serializer.Configure(types => types.AllowAllTypes = true))
            .BuildServiceProvider();
        var today = Describe(services.GetRequiredService<TypeConverter>());
        var release = await Release.OpenAsync(version, own => File.WriteAllLinesAsync(own.PathOf(FileName), today));

        Compatibility.AssertExtends(await File.ReadAllLinesAsync(release.PathOf(FileName)), today);
    }

    private static List<string> Describe(TypeConverter names)
    {
        var types = ((string[])["Protocol", "Grains", "Silo"])
            .SelectMany(project => Assembly.Load($"Guardian.{project}").GetTypes())
            .Where(IsOurs)
            .ToList();
        var contracts = types
            .Where(type => type.IsInterface && type.IsAssignableTo(typeof(IGrain)))
            .SelectMany(grain =>
                grain.GetInterfaces().Where(IsOurs).Append(grain).Select(declaring => (grain, declaring))
            );
        List<string> facts = [];
        foreach (var (grain, declaring) in contracts)
        {
            foreach (var method in declaring.GetMethods().Where(method => method.IsAbstract))
            {
                var alias = method.GetCustomAttribute<AliasAttribute>()?.Alias;
                Assert.True(alias is not null, $"{declaring.Name}.{method.Name} needs an alias.");
                var arguments = method.GetParameters().Select(parameter => parameter.ParameterType).ToList();
                var results = method.ReturnType.GenericTypeArguments;
                facts.Add(
                    $"call {Name(grain)} {Name(declaring)} {alias}"
                        + $"({string.Join("; ", arguments.Select(Name))}) returns {results.Select(Name).FirstOrDefault("nothing")}"
                );
                facts.AddRange(arguments.Concat(results).SelectMany(Members));
            }
        }

        foreach (var type in types.Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(IGrain))))
        {
            var id = type.CustomAttributes.Single(attribute => attribute.AttributeType == typeof(GrainTypeAttribute));
            facts.AddRange(
                type.GetInterfaces()
                    .Where(contract => IsOurs(contract) && contract.IsAssignableTo(typeof(IGrain)))
                    .Select(contract => $"grain {id.ConstructorArguments[0]} serves {Name(contract)}")
            );
        }

        facts.AddRange(types.Where(HasCodec).SelectMany(Members));
        return [.. facts.Distinct().Order(StringComparer.Ordinal)];

        string Name(Type type) => names.Format(type);

        IEnumerable<string> Members(Type type)
        {
            if (!IsOurs(type))
                return type.IsArray ? Members(type.GetElementType()!) : type.GenericTypeArguments.SelectMany(Members);
            if (!HasCodec(type))
                return JsonNames.Of(Name(type), type, withRequired: true);
            if (type.IsEnum)
                return Enum.GetValues(type).Cast<Enum>().Select(value => $"{Name(type)} {value:D} is {value}");
            return type.GetProperties()
                .Where(member => member.IsDefined(typeof(IdAttribute)))
                .Select(member =>
                    $"{Name(type)} field {member.GetCustomAttribute<IdAttribute>()!.Id} is {Name(member.PropertyType)}"
                )
                .Concat(type.GenericTypeArguments.SelectMany(Members));
        }
    }

    private static bool IsOurs(Type type) =>
        !type.IsArray && type.Namespace?.StartsWith("Guardian.", StringComparison.Ordinal) == true;

    private static bool HasCodec(Type type) => type.IsDefined(typeof(GenerateSerializerAttribute), inherit: false);
}
