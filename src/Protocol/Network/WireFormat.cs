using Microsoft.Extensions.DependencyInjection;
using Orleans.Serialization;

namespace Guardian.Protocol.Network;

/// <summary>Guardian's values cross Orleans in the same JSON that is stored and served.</summary>
internal static class WireFormat
{
    public const string ClusterId = "guardian";
    public const int DefaultGatewayPort = 30000;

    public static IServiceCollection AddGuardianWireFormat(this IServiceCollection services) =>
        services.AddSerializer(serializer => serializer.AddJsonSerializer(IsValue, ProtocolJson.Options));

    private static bool IsValue(Type type) =>
        type.Namespace?.StartsWith("Guardian.", StringComparison.Ordinal) == true
        && !type.IsInterface
        && !type.IsDefined(typeof(GenerateSerializerAttribute), inherit: false);
}
