import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Instant;
import java.util.Map;

record Shop(String url, String apiKey, String secretKey) {
    int pointsOf(String customer) throws Exception {
        return call("GET", "/customers/" + customer + "/balance", null).get("availablePointsBalance").asInt();
    }

    /** What was charged to the card, or null if that was declined. */
    Double pay(String customer, String orderId, double price, int points, String card) throws Exception {
        var now = Instant.now().toString();
        var hold = call("POST", "/transactions/hold", Map.of("customerId", customer, "pointsToHold", points, "transactionTime", now));
        var reference = hold.get("holdReference").asText();
        if (card.equals("declined")) {
            call("DELETE", "/transactions/hold/" + reference, null);
            return null;
        }
        var due = price - hold.get("holdAmount").asDouble();
        call("POST", "/orders", Map.of("customerId", customer, "orderId", orderId, "orderDate", now, "totalPrice", price,
            "totalDiscount", hold.get("holdAmount"), "totalPaid", due, "redemption", Map.of("pointsHoldReference", reference)));
        return due;
    }

    private JsonNode call(String method, String path, Object body) throws Exception {
        var json = new ObjectMapper();
        var request = HttpRequest.newBuilder(URI.create(url + "/api/v4.0/integrations" + path))
            .headers("apikey", apiKey, "secretkey", secretKey, "Content-Type", "application/json")
            .method(method, HttpRequest.BodyPublishers.ofString(body == null ? "" : json.writeValueAsString(body)));
        var response = HttpClient.newHttpClient().send(request.build(), HttpResponse.BodyHandlers.ofString());
        if (response.statusCode() >= 300) throw new IOException("Gameball answered " + response.statusCode());
        return json.readTree(response.body());
    }
}
